# Tests, lint and the benchmark of the npm package and the VS Code extension.

.PHONY: test-web test-vscode bench-web lint-web

IN_PROJECT = SCREENSHOTS=$(BUILT)/web/screenshots tests/web/in-project $(WEB_PACKAGE)
NODE_TEST := node --test --test-reporter=spec $(if $(ONLY),--test-name-pattern="$(ONLY)")

test-web: $(WEB_PACKAGE) $(WEB)/demo/index.html | needs-test-web
	$(call brief,TEST,tests/web)$(IN_PROJECT) sh -c '$(NODE_TEST) *.test.js'

# Debian has no code-server. If there is none on the PATH, micromamba installs conda-forge's.
CODE_SERVER ?= $(call once,code-server,command -v code-server || echo $(BUILT)/code-server/bin/code-server)

$(BUILT)/code-server/bin/code-server:
	$(call brief,FETCH,$@)micromamba create --yes --quiet --prefix $(BUILT)/code-server -c conda-forge code-server=4.114

test-vscode: $(VSIX) all | needs-test-vscode
	@command -v $(CODE_SERVER) >/dev/null || $(MAKE) $(CODE_SERVER)
	$(call brief,TEST,tests/web/vscode)CODE_SERVER=$(CODE_SERVER) VSIX=$(abspath $<) $(IN_PROJECT) \
		sh -c '$(NODE_TEST) --test-concurrency=1 vscode/*.test.js'

lint-web: node-tools
	@for project in web web/demo vscode; do $(NODE_TOOLS)/.bin/tsc --noEmit -p editor-demo/$$project || exit; done
	@$(NODE_TOOLS)/.bin/eslint --config editor-demo/eslint.config.js --max-warnings 0 editor-demo tests/web
	@$(NODE_TOOLS)/.bin/prettier --config editor-demo/.prettierrc --log-level warn --check \
		'editor-demo/*.js' '{editor-demo/web,editor-demo/vscode,tests/web}/**/*.{ts,js,json,html}'
	@clang-tidy --quiet editor-demo/web/binding.c -- --target=wasm32 -msimd128 -isystem "$$(em-config CACHE)/sysroot/include" \
		-std=c11 -Iinclude $(WARNINGS) 2>/dev/null

bench-web: $(WEB_PACKAGE) | needs-bench-web
	tests/bench/make-corpora $(CORPORA)
	@tests/web/in-project $< node bench/run.js $(abspath $(CORPORA))/english.txt $(abspath $(TRACES))
