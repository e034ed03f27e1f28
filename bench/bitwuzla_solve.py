"""Solves the SMT-LIB script on standard input with Bitwuzla, and says how long that took.

Prints the answer (sat, unsat or unknown) and then the seconds, which leave out Python's start.
The only argument is the time limit in seconds.
"""

import sys
import time

import bitwuzla


def main() -> None:
    script = sys.stdin.read()
    options = bitwuzla.Options()
    options.set(bitwuzla.Option.TIME_LIMIT_PER, int(float(sys.argv[1]) * 1000))
    start = time.perf_counter()
    parser = bitwuzla.Parser(bitwuzla.TermManager(), options)
    parser.parse(script, parse_only=True, parse_file=False)
    answer = parser.bitwuzla().check_sat()
    print(answer, time.perf_counter() - start)


if __name__ == "__main__":
    main()
