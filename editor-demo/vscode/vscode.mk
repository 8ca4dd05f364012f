# The VS Code extension. A .vsix is a zip file with two manifests beside the extension's folder.

VSIX := $(BUILD)/vscode/dynsa-$(VERSION).vsix
VSIX_ROOT := $(BUILD)/vscode/contents

.PHONY: vscode
vscode: $(VSIX)

$(VSIX): $(wildcard editor-demo/vscode/*.* editor-demo/vscode/src/*.ts) $(WEB_PACKAGE) | node-tools needs-vscode
	@rm -rf $@ $(VSIX_ROOT) && mkdir -p $(VSIX_ROOT)/extension
	$(call brief,LINK,$(VSIX_ROOT))$(BUNDLE) editor-demo/vscode/src/extension.ts --platform=node \
		--external:vscode --outfile=$(VSIX_ROOT)/extension/extension.cjs
	@$(call with_version,editor-demo/vscode/package.json) >$(VSIX_ROOT)/extension/package.json
	@sed 's/@VERSION@/$(VERSION)/' editor-demo/vscode/extension.vsixmanifest >$(VSIX_ROOT)/extension.vsixmanifest
	@cp editor-demo/vscode/content-types.xml '$(VSIX_ROOT)/[Content_Types].xml'
	@cp editor-demo/vscode/README.md $(WEB)/THIRD-PARTY-LICENSES.txt $(VSIX_ROOT)/extension
	@cp $(NODE_TOOLS)/@eslint-community/regexpp/LICENSE $(VSIX_ROOT)/extension/LICENSE-regexpp.txt
	@cp $(NODE_TOOLS)/ignore/LICENSE-MIT $(VSIX_ROOT)/extension/LICENSE-ignore.txt
	@cp LICENSE $(VSIX_ROOT)/extension/LICENSE.txt
	$(call brief,PACK,$@)cd $(VSIX_ROOT) && zip -qrXD ../$(@F) .
