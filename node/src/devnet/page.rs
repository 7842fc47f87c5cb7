//! One address for the live page, whichever validator is shown.

use std::{
	net::Ipv4Addr,
	sync::atomic::{AtomicUsize, Ordering},
};
use tokio::net::{TcpListener, TcpStream};

/// Passes each connection on to the port, among `ports`, whose index is in `shown`.
pub async fn forward(
	mut listener: TcpListener,
	ports: Vec<u16>,
	shown: &AtomicUsize,
) -> anyhow::Result<()> {
	loop {
		// This one waits out errors.
		let (mut browser, _) = axum::serve::Listener::accept(&mut listener).await;
		let port = ports[shown.load(Ordering::Relaxed)];
		// The page tries again after a failure. The validator ends a connection within seconds.
		tokio::spawn(async move {
			let mut validator = TcpStream::connect((Ipv4Addr::LOCALHOST, port)).await?;
			tokio::io::copy_bidirectional(&mut browser, &mut validator).await
		});
	}
}
