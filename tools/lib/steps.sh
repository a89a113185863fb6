# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
#
# Progress and failure reports for the scripts in tools/.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
BUILD=$ROOT/build

# Debian's own Python and tools, whatever else the caller has on its path.
export PATH=/usr/sbin:/usr/bin:/sbin:/bin
export PYTHONDONTWRITEBYTECODE=1

die() {
	echo "$(basename "$0"): $*" >&2
	exit 1
}

need_root() {
	[ "$(id -u)" -eq 0 ] || die "$1: run it with sudo"
}

# step TITLE COMMAND...: runs the command with its output in a log, and shows
# the end of that log if it fails. Never call it from a condition, where the
# shell would not stop the command at its first error.
step() {
	local title=$1 started=$SECONDS log status
	shift
	log=$BUILD/logs/$(tr -cs 'A-Za-z0-9.\n' - <<<"$title").log
	mkdir -p "$BUILD/logs"
	printf '%s ... ' "$title"
	set +e
	(
		set -e
		"$@"
	) >"$log" 2>&1 </dev/null
	status=$?
	set -e
	if [ "$status" -ne 0 ]; then
		echo failed
		tail -n 40 "$log" >&2
		die "$title failed; the whole log is $log"
	fi
	echo "done ($((SECONDS - started)) s)"
}

# A stamp holds a digest of what a step was last done with.
digest() {
	sha256sum | cut -c1-16
}

stamped() {
	[ "$(cat "$1" 2>/dev/null)" = "$2" ]
}
