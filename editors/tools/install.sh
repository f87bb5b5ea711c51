# Installs what `editors/test` and `editors/lint` need. Source this file, then call the `need_*` functions.
# A tool that is not on PATH is pinned and gets a folder of its own in the cache, so that only the first run is slow.
# shellcheck shell=bash

EDITORS=$(realpath "$(dirname "${BASH_SOURCE[0]}")/..")
PROJECT=$(dirname "$EDITORS")
export PROJECT
CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/llgram

CODE_SERVER_VERSION=4.139.1

export npm_config_update_notifier=false npm_config_audit=false npm_config_fund=false

need_node() {
  need_conda_program node 24 nodejs=24.16.0
}

need_neovim() {
  if [ -z "${NEOVIM:-}" ]; then
    need_conda_program nvim 0.11 nvim=0.11.7
    NEOVIM=nvim
  elif ! is_at_least "$NEOVIM" 0.11; then
    echo "NEOVIM is $NEOVIM, which is not Neovim 0.11 or later." >&2
    return 1
  fi
  export NEOVIM
}

need_lua_language_server() {
  need_conda_program lua-language-server 3.17 lua-language-server=3.17.1
}

# Its makers publish it only through Git, so it is not installed here. The default is where it installs itself.
need_lazy_nvim() {
  export LAZY_NVIM=${LAZY_NVIM:-${XDG_DATA_HOME:-$HOME/.local/share}/nvim/lazy/lazy.nvim}
  if [ ! -e "$LAZY_NVIM/lua/lazy/init.lua" ]; then
    echo "There is no lazy.nvim in $LAZY_NVIM. Set LAZY_NVIM to a clone of it." >&2
    return 1
  fi
}

need_code_server() {
  need_node
  cached "code-server-$CODE_SERVER_VERSION" install_code_server
  export CODE_SERVER=$CACHE/code-server-$CODE_SERVER_VERSION/out/node/entry.js
}

need_chromium() {
  command -v "${CHROMIUM:-chromium}" >/dev/null || install_debian_packages chromium fonts-dejavu-core
  CHROMIUM=$(command -v "${CHROMIUM:-chromium}")
  export CHROMIUM
}

# need_npm_packages FOLDER: what the lock file in FOLDER lists.
need_npm_packages() {
  [ "$1/node_modules/.package-lock.json" -nt "$1/package-lock.json" ] ||
    npm ci --prefix "$1" --ignore-scripts --loglevel=error
}

# need_conda_program PROGRAM LEAST_VERSION PACKAGE=VERSION: takes the one on PATH if it is new enough, else conda-forge's.
need_conda_program() {
  local name=${3/=/-}
  if is_at_least "$1" "$2"; then
    return
  fi
  if [ ! -e "$CACHE/$name/.installed" ] && ! command -v micromamba >/dev/null; then
    echo "Put $1 $2 or later on PATH, or install micromamba, which then gets $3 from conda-forge." >&2
    return 1
  fi
  cached "$name" micromamba create --quiet --yes --prefix "$CACHE/$name/env" --override-channels --channel conda-forge "$3"
  PATH=$CACHE/$name/env/bin:$PATH
}

# is_at_least PROGRAM VERSION
is_at_least() {
  [[ $("$1" --version 2>/dev/null) =~ [0-9]+(\.[0-9]+)+ ]] &&
    printf '%s\n' "$2" "${BASH_REMATCH[0]}" | sort --version-sort --check=quiet
}

# need_debian_program PROGRAM PACKAGE
need_debian_program() {
  command -v "$1" >/dev/null || install_debian_packages "$2"
}

# cached NAME COMMAND…: runs COMMAND in the empty folder NAME of the cache, unless it has finished there before.
cached() {
  local folder=$CACHE/$1
  shift
  mkdir -p "$CACHE"
  (
    flock 9
    [ -e "$folder/.installed" ] && exit
    echo "Installing $folder" >&2
    rm -rf "$folder"
    mkdir "$folder"
    cd "$folder" || exit
    "$@"
    touch .installed
  ) 9>"$folder.lock"
}

# Install scripts stay off, because some download binaries. The native modules that the workbench needs are compiled.
install_code_server() {
  local archive folder module gyp node_prefix
  archive=$(npm pack --silent "code-server@$CODE_SERVER_VERSION")
  tar -xzf "$archive" --strip-components=1
  rm "$archive"
  for folder in . lib/vscode lib/vscode/extensions; do
    (cd "$folder" && npm install --omit=dev --ignore-scripts --loglevel=error)
  done
  gyp=$(dirname "$(realpath "$(command -v npm)")")/../node_modules/node-gyp/bin/node-gyp.js
  node_prefix=$(node --print 'path.resolve(process.execPath, "../..")')
  for module in spdlog native-watchdog; do
    # conda-forge keeps the headers of libuv beside those of Node.js, not among them.
    CPATH=$node_prefix/include node "$gyp" rebuild --silent --jobs max \
      --directory "lib/vscode/node_modules/@vscode/$module" --nodedir "$node_prefix" >/dev/null
  done
}

install_debian_packages() {
  if [ "$(id -u)" != 0 ] || ! command -v apt-get >/dev/null; then
    echo "Install these packages, then run this again: $*" >&2
    return 1
  fi
  echo "Installing $*" >&2
  apt-get -qq update
  DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600 install --no-install-recommends "$@" >/dev/null
}
