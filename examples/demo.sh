#!/bin/sh
# In a throwaway copy of examples/bank: a racy commit is refused, and its fix is accepted.
# Fails if either does not happen.
set -eu

if [ $# -ne 1 ] || [ ! -f "$1" ] || [ ! -x "$1" ]; then
    echo "usage: $0 PATH_TO_LOCKCHECK" >&2
    exit 2
fi
absolute() { (CDPATH='' cd -- "$(dirname -- "$1")" && echo "$PWD/$(basename -- "$1")"); }
binary=$(absolute "$1")
example=$(absolute "$(dirname -- "$0")/bank")
account=src/main/java/bank/Account.java

# The user's own git settings and any enclosing repository stay out of it.
for name in $(git rev-parse --local-env-vars); do unset "$name"; done
export GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_NOSYSTEM=1 GIT_PAGER=cat
export GIT_AUTHOR_NAME=demo GIT_AUTHOR_EMAIL=demo@example.com
export GIT_COMMITTER_NAME=demo GIT_COMMITTER_EMAIL=demo@example.com

scratch=$(mktemp -d)
clean_up() {
    if [ -d "$scratch/bank/.git" ]; then "$binary" --root "$scratch/bank" daemon stop >/dev/null || :; fi
    rm -rf "$scratch"
}
trap clean_up EXIT
trap 'exit 130' HUP INT PIPE TERM

lockcheck() { "$binary" "$@"; }
step() { printf '\n== %s\n' "$1"; }
run() {
    printf '\n$'
    for word; do case $word in *' '*) printf ' "%s"' "$word" ;; *) printf ' %s' "$word" ;; esac; done
    echo
    "$@"
}
fail() {
    printf '\ndemo failed: %s\n' "$1" >&2
    exit 1
}
# Makes Account.java the committed one, with the method on standard input as its last member.
add_method() {
    { git show "HEAD:$account" | sed '$d' && echo && cat && echo '}'; } >"$account"
    run git diff --unified=1
}

cp -R "$example" "$scratch/bank"
cd "$scratch/bank"
git -c init.defaultBranch=main init --quiet
git add .
git commit --quiet --message 'Open the bank'

step 'A small Java project with no annotations. lockcheck works out what guards each field.'
run lockcheck infer
run lockcheck hook install

step 'A new method reads the balance without its lock.'
add_method <<'END'
    public boolean isEmpty() {
        return balance == 0;
    }
END
if run git commit -am 'Add Account.isEmpty' 2>&1; then fail 'the racy commit was accepted'; fi
lockcheck check --format json | grep -q '"symbol": "bank.Account.balance"' ||
    fail 'the commit was refused, but not for the race on balance'

step 'The same method, with the lock.'
add_method <<'END'
    public boolean isEmpty() {
        synchronized (lock) {
            return balance == 0;
        }
    }
END
run git commit -am 'Add Account.isEmpty' 2>&1 || fail 'the fixed commit was refused'
lockcheck check >/dev/null || fail 'the fixed commit was accepted, but does not pass a check'

step 'The racy commit was refused and its fix accepted.'
