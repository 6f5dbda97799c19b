#!/bin/sh
# Written by `lockcheck hook install`; `lockcheck hook uninstall` removes it.

lockcheck=@BINARY@
earlier=$0.before-lockcheck

# The hook that was here first runs first, since it may change what is staged. Hook managers tell
# what to do by "$0", so a shell script is run under the name that it had.
if [ -x "$earlier" ]; then
    if [ "${LOCKCHECK_EARLIER_HOOK-}" = "$PWD:$0" ]; then
        # It has started "$0" again, meaning itself.
        . "$earlier"
        exit
    fi
    shell=$(sed -n -E -e '1s/^#! *(.*[/ ](ba|da)?sh( +-[a-z]+)*) *$/\1/p' -e 1q "$earlier" 2>/dev/null)
    if [ -n "$shell" ] && ! grep -q BASH_SOURCE "$earlier"; then
        LOCKCHECK_EARLIER_HOOK=$PWD:$0 $shell -c '. "$0.before-lockcheck"' "$0" "$@" || exit
    else
        "$earlier" "$@" || exit
    fi
fi

[ -x "$lockcheck" ] || lockcheck=$(command -v lockcheck)
refused=0

# check FOLDER: the project there, from the top of the work tree.
check() {
    if [ -n "$lockcheck" ]; then
        "$lockcheck" hook run --root="$1"
        status=$?
        case $status in
        0) return ;;
        1) refused=1; return ;;
        esac
        cause="the program ended with status $status"
    else
        cause="the program has moved and is not on the PATH; run \`lockcheck hook install\` again"
    fi
    echo "lockcheck: this commit was NOT checked: $cause." >&2
    if grep -Eqs "^[[:space:]]*(hook\.)?on-failure[[:space:]]*=[[:space:]]*[\"']block" "./$1/lockcheck.toml"; then
        echo "lockcheck.toml says to refuse it then; \`git commit --no-verify\` skips the check." >&2
        refused=1
    fi
}

@PROJECTS@
exit $refused
