"""`python -m weibull_gof` is the `weibull-gof` command."""

from ._cli import main

if __name__ == "__main__":
    main(prog_name="weibull-gof")
