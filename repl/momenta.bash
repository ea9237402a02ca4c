# Bash completion for momenta.
# shellcheck shell=bash

_momenta() {
    local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} choices
    # Bash splits --color=auto at the sign.
    if [[ $word == = ]]; then
        word=
    elif [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    COMPREPLY=()
    case $previous in
    -e | --execute | --timeout | --memory) return ;;
    --color | --colour) choices='auto always never' ;;
    *)
        if [[ $word != -* ]]; then
            compopt -o default 2>/dev/null
            return
        fi
        choices='--execute --interactive --json --latex --timeout --memory --color'
        choices+=' --install-kernel --prefix --help --version'
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -F _momenta momenta
