#!/bin/sh
# Usage: compiler_flags.sh [FLAG]...
# Builds a small C program with the flags, and runs it. Exits with 0 if it prints
# what it should, 1 if not, and 125 if the compiler refuses the flags.

work=$(mktemp -d) || exit 2
trap 'rm -rf "$work"' EXIT
trap 'exit 2' TERM

# Adding a huge number and taking it away again rounds to a whole number, unless
# the compiler feels free to cancel the two.
cat >"$work/round.c" <<'END'
#include <stdio.h>
volatile double input = 2.7;
int main(void) {
	const double huge = 6755399441055744.0;
	printf("%g\n", (input + huge) - huge);
	return 0;
}
END

"${CC:-cc}" -O2 "$@" -o "$work/round" "$work/round.c" || exit 125
output=$("$work/round") || exit 2
[ "$output" = 3 ]
