#!/bin/sh
# Git's own diff of one file, from the arguments that git gives an external diff:
#   -- path old-file old-id old-mode new-file new-id new-mode [new-path [header]]
# `setup` stores this as an alias, so that it still runs when the program is gone.
plain_diff() {
  shift
  if [ $# = 1 ]; then printf '* Unmerged path %s\n' "$1"; return; fi
  old="a/${1#/}" new="${8-$1}"
  new="b/${new#/}"
  printf 'diff --git %s %s\n' "$old" "$new"
  if [ "$4" = . ]; then old=/dev/null; echo "new file mode $7"
  elif [ "$7" = . ]; then new=/dev/null; echo "deleted file mode $4"
  elif [ "$4" != "$7" ]; then printf 'old mode %s\nnew mode %s\n' "$4" "$7"
  fi
  printf %s "${9-}"
  # The files have been converted for a checkout, so the blobs are better where there are any.
  case "$3 $6 $7" in
    *[1-9a-f]*' '*[1-9a-f]*' '*) set -- "$3" "$6" ;;
    *[1-9a-f]*' 0'*' 100'*) set -- "$3" -- "$5" ;;
    *) set -- --no-index -- "$2" "$5" ;;
  esac
  # Git colours for a pager, and awk stands between it and the terminal.
  if [ -t 1 ]; then export GIT_PAGER_IN_USE=true; fi
  # The inner diff's header names blobs or temporary files, so only its hunks are kept.
  git --literal-pathspecs diff --no-ext-diff "$@" | LC_ALL=C old=$old new=$new awk '
    !hunks && /^Binary files / { print "Binary files " ENVIRON["old"] " and " ENVIRON["new"] " differ" }
    !hunks && /^[^ ]*@@ -/ { hunks = 1; print "--- " ENVIRON["old"]; print "+++ " ENVIRON["new"] }
    hunks'
}
plain_diff "$@"
