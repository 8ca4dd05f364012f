/* dynsa_workspace_offload: building a workspace part by part, in bounded memory. */
#include "text/manifest/manifest.h"
#include "workspace/workspace.h"

dynsa_status dynsa_workspace_offload(dynsa_workspace **workspace, const char *path) {
    enum { WORTH_SEALING = TUNED(4 << 20, 300) };
    if (!workspace || !*workspace || !path || manifest_reads_whole(&(*workspace)->options))
        return DYNSA_ERROR_ARGUMENT;
    dynsa_workspace *reopened = NULL;
    dynsa_status status = workspace_index_changes(*workspace);
    if (status == DYNSA_OK)
        status = dynsa_workspace_save(*workspace, path);
    if (status == DYNSA_OK)
        status = dynsa_workspace_open(&(*workspace)->options, path, &reopened);
    if (status != DYNSA_OK)
        return status;
    for (struct volume *volume = reopened->volumes; volume; volume = volume->next)
        volume->sealed = volume_length(volume) >= WORTH_SEALING;
    dynsa_workspace_free(*workspace);
    *workspace = reopened;
    return DYNSA_OK;
}
