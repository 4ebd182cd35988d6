#!/bin/sh
# Usage: compressor.sh LZMA2-OPTIONS [FILE]
# Prints the size to which xz shrinks the file, and exits with 2 if that breaks.

# sample prints a made-up server log, the same on every machine.
sample() {
	awk 'function pick(n) { seed = seed * 16807 % 2147483647; return seed % n }
	BEGIN {
		seed = 1
		for (i = 0; i < 3000; i++) {
			user = pick(1 + pick(600))
			printf "%06d GET /shop/item/%d user=%d session=%x%x status=%d\n",
				i, pick(1 + pick(200)), user, user * 2654435 % 999983, user * 40503 % 65521, pick(20) ? 200 : 404
		}
	}'
}

packed=$(mktemp) || exit 2
trap 'rm -f "$packed"' EXIT
trap 'exit 2' TERM
if [ -n "$2" ]; then
	xz --stdout "--lzma2=$1" -- "$2" >"$packed" || exit 2
else
	sample | xz "--lzma2=$1" >"$packed" || exit 2
fi
echo "$(($(wc -c <"$packed"))) bytes"
