# The npm package and its demo page.

WEB := $(BUILD)/web
WEB_SOURCES := $(wildcard $(addprefix editor-demo/web/,src/*.ts patterns/*.ts codemirror/*.ts))
WEB_PACKAGE := $(WEB)/dynsa-$(VERSION).tgz
WEB_PORT ?= 8080

.PHONY: web demo-web node-tools
web: $(WEB_PACKAGE)

# The tools are installed under $(BUILD). The link lets them and editors resolve imports.
NODE_TOOLS := $(abspath $(BUILD))/node/node_modules
NPM_FLAGS := --ignore-scripts --no-audit --no-fund --no-update-notifier --loglevel=error

$(NODE_TOOLS)/.package-lock.json: editor-demo/package.json editor-demo/package-lock.json | needs-web
	@mkdir -p $(BUILD)/node && cp $^ $(BUILD)/node
	$(call brief,FETCH,$(BUILD)/node)cd $(BUILD)/node && npm ci $(NPM_FLAGS) >/dev/null

node-tools: $(NODE_TOOLS)/.package-lock.json
	@ln -sfn $(NODE_TOOLS) editor-demo/node_modules

# The sizes of the memory equal those in src/module.ts.
WEB_LINK_FLAGS = --no-entry -sSTANDALONE_WASM -sALLOW_MEMORY_GROWTH -sINITIAL_MEMORY=4MB \
	-sMAXIMUM_MEMORY=2GB -sTOTAL_STACK=1MB -sERROR_ON_UNDEFINED_SYMBOLS=0 -sWARN_ON_UNDEFINED_SYMBOLS=0 -Wl,--import-memory \
	-sEXPORTED_FUNCTIONS=$(shell sed -n 's/^  \([a-z][a-z_]*\): .*/_\1/p' editor-demo/web/src/functions.ts | paste -sd,)

# With less inlining the module is a twentieth smaller, and as fast. -Os would slow the scan and the sort.
$(WEB)/dynsa.o: $(AMALGAMATION) $(call dependencies,wasm)
	@mkdir -p $(@D)
	$(call brief,CC,$@)$(CC/wasm) -O2 -mllvm -inline-threshold=60 -DDYNSA_API= -DDYNSA_IMPORTED_FILES \
		-isystem $(BUILD)/wasm/prefix/include -c $< -o $@

$(WEB)/dynsa.wasm: editor-demo/web/binding.c $(WEB)/dynsa.o editor-demo/web/src/functions.ts
	$(call brief,LINK,$@)$(CC/wasm) -O2 -Iinclude $(WARNINGS) $(filter-out %.ts,$^) \
		-L$(BUILD)/wasm/prefix/lib -lutf8proc -lpcre2-8 $(WEB_LINK_FLAGS) -o $@

$(WEB)/compressed.js: $(WEB)/dynsa.wasm
	$(call brief,GEN,$@)printf "export const compressed = '%s';\n" "$$(gzip -9n <$< | base64 | tr -d '\n')" >$@

$(WEB)/THIRD-PARTY-LICENSES.txt: editor-demo/web/write-licenses | $(WEB)/dynsa.o
	$(call brief,GEN,$@)$< $(UTF8PROC_SOURCE) $(PCRE2_SOURCE) $(XXHASH_HEADER) >$@

# $(call with_version,FILE) prints a package.json with the library's version.
with_version = sed 's/"version": "0.0.0"/"version": "$(VERSION)"/' $1

$(WEB_PACKAGE): $(WEB_SOURCES) $(addprefix editor-demo/web/,package.json tsconfig.json README.md) \
		$(WEB)/compressed.js $(WEB)/THIRD-PARTY-LICENSES.txt LICENSE | node-tools
	$(call brief,TSC,$(WEB)/package)rm -rf $(WEB)/package && \
		$(NODE_TOOLS)/.bin/tsc -p editor-demo/web --outDir $(WEB)/package
	@cp $(WEB)/compressed.js $(WEB)/package/src
	@cp editor-demo/web/README.md LICENSE $(WEB)/THIRD-PARTY-LICENSES.txt $(WEB)/package
	@$(call with_version,editor-demo/web/package.json) >$(WEB)/package/package.json
	$(call brief,PACK,$@)cd $(WEB)/package && npm pack $(NPM_FLAGS) --pack-destination .. >/dev/null

# The demo and the VS Code extension are bundled with the compiled package.
BUNDLE = NODE_PATH=$(NODE_TOOLS) $(NODE_TOOLS)/.bin/esbuild --bundle --log-level=warning --target=es2022 --tsconfig-raw='{}' \
	--alias:dynsa=$(abspath $(WEB))/package/src/index.js \
	--alias:dynsa/patterns=$(abspath $(WEB))/package/patterns/index.js \
	--alias:dynsa/steps=$(abspath $(WEB))/package/src/steps.js \
	--alias:dynsa/codemirror=$(abspath $(WEB))/package/codemirror/index.js

$(WEB)/demo/index.html: $(wildcard editor-demo/web/demo/*) $(WEB_PACKAGE) | node-tools
	$(call brief,LINK,$(@D))$(BUNDLE) --format=esm --outdir=$(@D) \
		editor-demo/web/demo/main.ts editor-demo/web/demo/rescan.ts
	@cp editor-demo/web/demo/index.html $@

demo-web: $(WEB)/demo/index.html
	@$(NODE_TOOLS)/.bin/vite preview --host 127.0.0.1 --port $(WEB_PORT) --outDir $(abspath $(<D)) $(WEB)
