#!/bin/sh
# Runs a command as two MPICH ranks in network namespaces of their own, joined by a
# virtual cable, and says how many bytes crossed it. It changes nothing outside them.
#
#   bench/large/namespaces.sh vprpc decompose vprp.mod catalogue.dat
set -eu

case ${VPRPC_NAMESPACE:-} in
"")
	VPRPC_NAMESPACE=outer exec unshare --map-root-user --net --mount sh "$0" "$@"
	;;
outer)
	# The launcher stays here. It reaches the ranks by inherited sockets.
	ip link set lo up
	mount -t tmpfs none /run
	ip link add cable0 type veth peer name cable1
	for rank in 0 1; do
		ip netns add "rank$rank"
		ip link set "cable$rank" netns "rank$rank"
		ip -n "rank$rank" address add "10.26.0.$((rank + 1))/24" dev "cable$rank"
		ip -n "rank$rank" link set "cable$rank" up
		ip -n "rank$rank" link set lo up
	done
	VPRPC_NAMESPACE=rank ${MPIEXEC:-mpiexec.mpich} -launcher fork -hosts 127.0.0.1 -iface lo -n 2 sh "$0" "$@"
	for way in rx tx; do
		echo "cable $way: $(ip netns exec rank0 cat "/sys/class/net/cable0/statistics/${way}_bytes") bytes" >&2
	done
	;;
rank)
	# MPICH would use shared memory between ranks of one machine.
	export MPIR_CVAR_NOLOCAL=1 UCX_TLS=tcp,self UCX_NET_DEVICES="cable$PMI_RANK" FI_PROVIDER=tcp FI_TCP_IFACE="cable$PMI_RANK"
	exec ip netns exec "rank$PMI_RANK" "$@"
	;;
esac
