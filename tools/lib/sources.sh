# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
#
# What comes from Debian: packages from this machine's release, and the sources
# of FRR and libyang from Debian 13. The machine's apt set-up is only read.

SOURCE_SUITE=trixie
FRR_VERSION=10.3
LIBYANG_VERSION=3.12.2

CACHE=${FTREDUCED_CACHE:-/var/cache/ftreduced}
FRR_SOURCE=$CACHE/src/frr-$FRR_VERSION
export LIBYANG_SOURCE=$CACHE/src/libyang-$LIBYANG_VERSION
# shellcheck disable=SC2034 # For the scripts that build FRR.
PATCHES=("$ROOT"/ftreduced/patches/*.patch)

apt_install() {
	apt-get update
	DEBIAN_FRONTEND=noninteractive apt-get install --yes \
		--no-install-recommends "$@"
}

# Installs those of the packages that are missing. A service that comes with one
# is not started: the routers of the tests run in namespaces of their own.
install_packages() {
	local package missing=()

	for package; do
		[ "$(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null)" = \
			installed ] || missing+=("$package")
	done
	[ "${#missing[@]}" -gt 0 ] || return 0
	need_root "${#missing[@]} packages are missing, such as ${missing[0]}"
	step "Installing ${#missing[@]} packages" quietly apt_install "${missing[@]}"
}

quietly() {
	local policy=/usr/sbin/policy-rc.d

	if [ ! -e $policy ]; then
		trap 'rm -f /usr/sbin/policy-rc.d' EXIT
		printf '#!/bin/sh\nexit 101\n' >$policy
		chmod +x $policy
	fi
	"$@"
}

# The first mirror that this machine knows with the label given.
mirror() {
	# shellcheck disable=SC2016 # apt expands it.
	apt-get indextargets --format '$(REPO_URI)' "Label: $1" | sed -n 1p
}

private_apt() {
	local tool=$1
	shift
	"$tool" -o Dir::Etc::sourcelist="$CACHE/apt/sources.list" \
		-o Dir::Etc::sourceparts=/dev/null \
		-o Dir::State::lists="$CACHE/apt/lists" \
		-o Dir::Cache="$CACHE/apt" "$@"
}

update_source_lists() {
	local key='[signed-by=/usr/share/keyrings/debian-archive-keyring.gpg]'
	local main security

	[ -n "$(mirror Debian)" ] || apt-get update
	main=$(mirror Debian)
	security=$(mirror Debian-Security)
	[ -n "$main" ] || die "apt knows no Debian mirror on this machine"

	mkdir -p "$CACHE/apt/lists/partial"
	{
		echo "deb-src $key $main $SOURCE_SUITE main"
		[ -z "$security" ] ||
			echo "deb-src $key $security $SOURCE_SUITE-security main"
	} >"$CACHE/apt/sources.list"
	private_apt apt-get update --error-on=any
}

# fetch_source NAME VERSION: Debian's latest revision of that upstream version.
fetch_source() {
	local name=$1 version=$2 revision scratch=$CACHE/src/partial

	update_source_lists
	revision=$(private_apt apt-cache showsrc --only-source "$name" |
		sed -n "s/^Version: \($version-.*\)/\1/p" | sort -V | tail -n 1)
	[ -n "$revision" ] || die "Debian $SOURCE_SUITE has no $name $version"

	rm -rf "$scratch"
	mkdir -p "$scratch"
	cd "$scratch" || exit
	private_apt apt-get source --only-source "$name=$revision"
	mv "$name-$version" "$CACHE/src/"
	rm -rf "$scratch"
}

fetch_sources() {
	mkdir -p "$CACHE/src"
	(
		flock 7
		[ -d "$LIBYANG_SOURCE" ] ||
			step "Fetching libyang $LIBYANG_VERSION" fetch_source libyang "$LIBYANG_VERSION"
		[ -d "$FRR_SOURCE" ] ||
			step "Fetching FRR $FRR_VERSION" fetch_source frr "$FRR_VERSION"
	) 7>"$CACHE/src/lock"
}

# copy_frr DIRECTORY [PATCH...]: a new copy of FRR's source, with these patches.
copy_frr() {
	local patch

	rm -rf "$1"
	cp -al "$FRR_SOURCE" "$1"
	for patch in "${@:2}"; do
		echo "Applying $(basename "$patch")"
		patch --batch --forward --fuzz=0 --no-backup-if-mismatch \
			--strip=1 --directory="$1" --input="$patch"
	done
}
