# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
#
# For tools/fresh-root: a full mesh of four OSPF routers from the installed FRR,
# each under frrinit in a namespace. r1 instructs, and they have to reduce.
set -euo pipefail

ROUTERS=(1 2 3 4)

configure() {
	local directory=/etc/frr/r$1

	install --directory --owner=frr --group=frr "$directory"
	cat /etc/frr/daemons - >"$directory/daemons" <<-END
		ftreduced=yes
		ospfd=yes
		ospfd_options="-M ftreduce"
		watchfrr_options="--netns"
	END
	cp /etc/frr/vtysh.conf "$directory"
	{
		printf 'router ospf\n ospf router-id 10.255.0.%s\n' "$1"
		printf ' capability opaque\n network 10.0.0.0/8 area 0\n'
		printf 'interface to%s\n ip ospf network point-to-point\n ip ospf hello-interval 1\n' \
			"${ROUTERS[@]}"
	} >"$directory/frr.conf"
}

join() {
	ip link add "to$2" netns "r$1" type veth peer "to$1" netns "r$2"
	ip -n "r$1" address add "10.$1.$2.1/24" dev "to$2"
	ip -n "r$2" address add "10.$1.$2.2/24" dev "to$1"
	ip -n "r$1" link set "to$2" up
	ip -n "r$2" link set "to$1" up
}

# expect ROUTER COMMAND TEXT
expect() {
	local deadline=$((SECONDS + 90)) answer

	until answer=$(vtysh -N "r$1" -c "$2" 2>&1) && [[ $answer == *"$3"* ]]; do
		[ "$SECONDS" -lt "$deadline" ] || {
			printf "r%s's '%s' lacks '%s':\n%s\n" "$@" "$answer" >&2
			exit 1
		}
		sleep 0.5
	done
	echo "$answer"
}

for router in "${ROUTERS[@]}"; do
	ip netns add "r$router"
	ip -n "r$router" link set lo up
	for ((other = 1; other < router; other++)); do
		join "$other" "$router"
	done
	configure "$router"
	/usr/lib/frr/frrinit.sh start "r$router"
done

vtysh -N r1 -c configure -c 'flooding-reduction ospf area 0' -c 'mode distributed' \
	-c 'algorithm breadth-first' -c 'operation reduce'
expect 4 'show flooding-reduction' 'Flooding links: 1 of 3'
expect 4 'show flooding-reduction topology' '4 routers, 3 links'
ip -n r4 address add 10.200.0.4/32 dev lo
for router in 1 2 3; do
	expect "$router" 'show ip route ospf' 10.200.0.4/32
done

for router in "${ROUTERS[@]}"; do
	/usr/lib/frr/frrinit.sh stop "r$router"
done
