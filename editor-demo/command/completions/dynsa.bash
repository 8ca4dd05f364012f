# shellcheck shell=bash
# Completion of dynsa(1) in bash. Where nothing here fits, bash completes a path.
_dynsa() {
    local typed=${COMP_WORDS[COMP_CWORD]} words=
    if ((COMP_CWORD == 1)); then
        words='search log show diff restore forget status watch --help --version'
    elif [[ $typed == -* ]]; then
        case ${COMP_WORDS[1]} in
        search) words='--in --since --until --regex --typos --count --json' ;;
        log) words='--since --until' ;;
        show | diff) words='--at' ;;
        restore) words='--at --dry-run --yes' ;;
        forget) words='--matching --regex --private --all' ;;
        esac
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$typed")
}
complete -o default -F _dynsa dynsa
