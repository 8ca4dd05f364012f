#compdef dynsa

local -a commands=(
    'search:find deleted passages'
    'log:list the versions of a file, or the changes in a folder'
    'show:print a passage or a file'
    'diff:compare it with the file as it is'
    'restore:bring back a passage, a file or a folder'
    'forget:erase histories'
    'status:tell what is stored'
    'watch:record what other programs do to a folder'
)
local -a period=('--since[from this time]:when:' '--until[up to this time]:when:')
local at='--at[as it was then]:when:' regex='--regex[take regular expressions]'

if ((CURRENT == 2)); then
    _describe command commands
    return
fi
shift words
((CURRENT--))
case $words[1] in
search) _arguments $period $regex '*--in[only from this path]:path:_files' \
    '--typos[forgive typing errors]' '--count[print how many there are]' '--json[print an object for each]' '*:word:' ;;
log) _arguments $period ':path:_files' ;;
show | diff) _arguments $at ':path:_files' ;;
restore) _arguments $at '--dry-run[only tell what it would do]' '--yes[do not ask]' ':path:_files' ;;
forget) _arguments $regex '--matching[those that have a word]:word:' \
    '--private[those of private files]' '--all[all of them]' '*:path:_files' ;;
watch) _arguments ':folder:_directories' ;;
esac
