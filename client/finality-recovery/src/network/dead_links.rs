//! Has the kernel drop connections whose packets vanish.
//!
//! Neither of the SDK's networks closes a connection for missed pings, and TCP tries less and less often.
//! So the sides of a split would stay deaf for up to two minutes after it is over. A dropped connection is
//! dialled again every few seconds.

use sc_network::{multiaddr::Protocol, service::traits::NetworkService};
use socket2::SockRef;
use std::{
	collections::BTreeSet,
	fs, io,
	os::fd::{BorrowedFd, RawFd},
	sync::Arc,
	time::Duration,
};

/// How long sent data may go unacknowledged. A peer's kernel acknowledges it, however busy its node is.
const PATIENCE: Duration = Duration::from_secs(30);

/// How often to look for new connections. The limit also counts the time before it was set.
const PERIOD: Duration = Duration::from_secs(10);

/// Runs until the node stops.
pub async fn drop_dead_links(network: Arc<dyn NetworkService>) {
	loop {
		tokio::time::sleep(PERIOD).await;
		let addresses = network.listen_addresses();
		let ports = addresses.iter().flat_map(|it| it.iter()).filter_map(|part| match part {
			Protocol::Tcp(port) => Some(port),
			_ => None,
		});
		if let Err(error) = limit_patience(&ports.collect()) {
			log::debug!(target: "sub-libp2p", "Cannot list this node's connections: {error}");
		}
	}
}

/// Sets the limit on this process's TCP connections. Those of a server that is on none of the `peer_ports`
/// are spared, since it would also drop an RPC client for reading slowly.
fn limit_patience(peer_ports: &BTreeSet<u16>) -> io::Result<()> {
	let (mut spared, mut connections) = (BTreeSet::new(), Vec::new());
	// The SDK hands out no sockets, and takes no options for them.
	for entry in fs::read_dir("/proc/self/fd")? {
		let number = entry?.file_name().to_str().and_then(|name| name.parse::<RawFd>().ok());
		// SAFETY: its owner may close it at any time, but nothing here reads, writes or closes it. A call
		// then fails, or at worst puts the limit on a new connection that has the same number.
		let Some(file) = number.map(|it| unsafe { BorrowedFd::borrow_raw(it) }) else { continue };
		let socket = SockRef::from(&file);
		let Some(address) = socket.local_addr().ok().and_then(|it| it.as_socket()) else {
			continue;
		};
		if !socket.is_listener().unwrap_or(false) {
			connections.push((file, address.port()));
		} else if !peer_ports.contains(&address.port()) {
			spared.insert(address.port());
		}
	}
	for (file, _) in connections.iter().filter(|(_, port)| !spared.contains(port)) {
		// This fails for UDP.
		let _ = SockRef::from(file).set_tcp_user_timeout(Some(PATIENCE));
	}
	Ok(())
}

#[cfg(test)]
mod tests {
	use super::*;
	use std::net::{TcpListener, TcpStream};

	#[test]
	fn connections_to_and_from_peers_get_the_limit_and_those_from_other_clients_do_not() {
		let [peers, rpc] = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
		let connect = |to: &TcpListener| {
			(TcpStream::connect(to.local_addr().unwrap()).unwrap(), to.accept().unwrap().0)
		};
		let ((dialled, from_peer), (_client, from_client)) = (connect(&peers), connect(&rpc));
		limit_patience(&[peers.local_addr().unwrap().port()].into()).unwrap();
		let limit = |it| SockRef::from(&it).tcp_user_timeout().unwrap().map(|it| it.as_secs());
		assert_eq!([dialled, from_peer, from_client].map(limit), [Some(30), Some(30), None]);
	}
}
