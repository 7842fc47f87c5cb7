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

/// Sets the limit on this process's TCP connections that are on one of the `peer_ports`. Both of the SDK's
/// networks dial from the port that they listen on, so those are the connections to peers and no others.
fn limit_patience(peer_ports: &BTreeSet<u16>) -> io::Result<()> {
	// The SDK hands out no sockets, and takes no options for them.
	for entry in fs::read_dir("/proc/self/fd")? {
		let number = entry?.file_name().to_str().and_then(|name| name.parse::<RawFd>().ok());
		// SAFETY: its owner may close it at any time, but nothing here reads, writes or closes it. A call
		// then fails, or at worst puts the limit on a connection that has just got the same number.
		let Some(file) = number.map(|it| unsafe { BorrowedFd::borrow_raw(it) }) else { continue };
		let socket = SockRef::from(&file);
		let address = socket.local_addr().ok().and_then(|it| it.as_socket());
		let is_listener = || socket.is_listener().unwrap_or(true);
		if address.is_some_and(|it| peer_ports.contains(&it.port())) && !is_listener() {
			// This fails for UDP.
			let _ = socket.set_tcp_user_timeout(Some(PATIENCE));
		}
	}
	Ok(())
}

#[cfg(test)]
mod tests {
	use super::*;
	use std::net::{TcpListener, TcpStream};

	#[test]
	fn only_connections_on_the_networks_port_get_the_limit() {
		let [peers, rpc] = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
		let connect = |to: &TcpListener| {
			(TcpStream::connect(to.local_addr().unwrap()).unwrap(), to.accept().unwrap().0)
		};
		let ((_peer, of_peer), (to_a_server, of_client)) = (connect(&peers), connect(&rpc));
		limit_patience(&[peers.local_addr().unwrap().port()].into()).unwrap();
		let limit = |it| SockRef::from(&it).tcp_user_timeout().unwrap().map(|it| it.as_secs());
		assert_eq!([of_peer, to_a_server, of_client].map(limit), [Some(30), None, None]);
	}
}
