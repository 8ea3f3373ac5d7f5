#!/usr/bin/env bash
# Sets up .venv, and R with EWGoF where they can be had. Quick when run again.
#   PYTHON     the interpreter to build the venv on, when pip has an index
#   REFERENCE  live makes a missing R an error; recorded does not look for R
set -euo pipefail
cd "$(dirname "$0")/.."

venv=.venv
py=$venv/bin/python
reference=${REFERENCE:-auto}

debian_python=(
    python3-venv python3-pip python3-hatchling python3-build python3-numpy
    python3-scipy python3-click python3-rich python3-jinja2 python3-joblib
    python3-hypothesis python3-pytest python3-pytest-xdist python3-pytest-timeout
    python3-mpmath
    python3-pandas python3-matplotlib python3-openpyxl python3-dask
    python3-distributed black flake8 mypy tox
)
debian_r=(
    r-base-core r-base-dev r-cran-rcpp r-cran-goftest r-cran-nortest
    r-cran-survival r-cran-boot r-cran-mass
)

# Installs what is missing when already root. Otherwise prints the command.
system_packages() {
    command -v dpkg-query >/dev/null || return 1
    local missing=() package
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q ' installed$' ||
            missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    if [ "$(id -u)" != 0 ]; then
        echo "System packages are missing. Run: sudo apt-get install ${missing[*]}"
        return 1
    fi
    echo "Installing ${missing[*]}"
    apt-get update -qq || true
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "${missing[@]}" >/dev/null
}

find_python() {
    local candidate
    for candidate in ${PYTHON:-python3 python3.14 python3.13 python3.12 python3.11}; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    return 1
}

pip_has_index() {
    "$py" -m pip download --quiet --retries 0 --timeout 15 --no-deps --no-cache-dir \
        --dest "$venv/probe" hatchling >/dev/null 2>&1
}

make_venv() {
    local python
    rm -rf "$venv"
    if python=$(find_python) &&
        { "$python" -m venv "$venv" >/dev/null ||
            { system_packages python3-venv && "$python" -m venv "$venv"; }; } &&
        pip_has_index; then
        echo "Installing Python packages into $venv"
        "$py" -m pip install --quiet --editable '.[test,dev]'
    else
        echo "pip reaches no index, so $venv uses the system's Python packages."
        system_packages "${debian_python[@]}" || {
            echo "Set-up needs Python 3.11 or later, and pip with an index or Debian's packages."
            exit 1
        }
        rm -rf "$venv"
        /usr/bin/python3 -m venv --system-site-packages "$venv"
        "$py" -m pip install --quiet --no-index --no-build-isolation --no-deps --editable .
    fi
}

install_rpy2() {
    if grep -q 'include-system-site-packages = true' "$venv/pyvenv.cfg"; then
        system_packages python3-rpy2
    elif Rscript -e 'quit(status = getRversion() < "4.5")'; then
        "$py" -m pip install --quiet --upgrade rpy2
    else
        "$py" -m pip install --quiet 'rpy2<3.6' # 3.6.7 onwards needs R 4.5
    fi
}

live_r_works() {
    "$py" -m weibull_parity doctor >/dev/null 2>&1
}

set_up_r() {
    # With an R already there, Debian's builds only save compiling: they may be absent.
    if ! command -v Rscript >/dev/null || [ "$(id -u)" = 0 ]; then
        system_packages "${debian_r[@]}" || true
    fi
    command -v Rscript >/dev/null || return 1
    echo "Installing EWGoF and rpy2"
    Rscript r_scripts/install.R >"$venv/r-install.log" 2>&1 ||
        { tail -n 5 "$venv/r-install.log" && return 1; }
    install_rpy2 && live_r_works
}

# The stamps hold what each step depends on, so a step runs again when that changes.
state=$(cat pyproject.toml scripts/setup.sh | cksum)$PWD
if [ "$(cat "$venv/python.stamp" 2>/dev/null)" != "$state" ]; then
    make_venv
    echo "$state" >"$venv/python.stamp"
fi

if [ "$reference" != recorded ] && ! live_r_works; then
    attempt="$state $(command -v Rscript || true)"
    if [ "$reference" = live ] || [ "$(cat "$venv/r.stamp" 2>/dev/null)" != "$attempt" ]; then
        set_up_r && exit 0
        echo "$attempt" >"$venv/r.stamp"
    fi
    "$py" -m weibull_parity doctor || true
    if [ "$reference" = live ]; then
        echo "REFERENCE=live, but live R could not be set up."
        exit 3
    fi
    echo "Going on without R, on the recording. REFERENCE=live tries the set-up again."
fi
