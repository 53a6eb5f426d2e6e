# shellcheck shell=bash
# What the benchmark scripts share. Both functions write into the current folder.

# measure COMMAND...: leaves its seconds and peak KiB in time.txt. A failure ends the script.
measure() {
  /usr/bin/time -o time.txt -f '%e %M' "$@" 2>err.txt || { cat err.txt >&2; exit 1; }
}

# least_cap BUILD_COMMAND...: the least --max-memory that would do, which a refusal names.
least_cap() {
  { "$@" -o x.sfs --max-memory 1M 2>&1 || true; } | sed -n 's/.*needs --max-memory \([0-9]*M\).*/\1/p'
}
