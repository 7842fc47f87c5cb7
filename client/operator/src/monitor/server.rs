//! The live page's HTTP server: where it listens, whom it answers, and how many at once.

use crate::display::LOG_TARGET;
use axum::{
	extract::{Request, State},
	http::{header::HOST, uri::Authority, StatusCode},
	middleware::{from_fn_with_state, Next},
	response::{IntoResponse, Response},
	serve::Listener,
	Router,
};
use hyper::server::conn::http1;
use hyper_util::{rt::TokioIo, service::TowerToHyperService};
use std::{
	net::{IpAddr, Ipv4Addr, SocketAddr},
	sync::Arc,
	time::Duration,
};
use tokio::{net::TcpListener, sync::Semaphore};

/// Further ones are closed at once, so that the page cannot use up the node's file descriptors.
const MAX_CONNECTIONS: usize = 64;

/// A connection serves one request, and has this long for it.
const LIFETIME: Duration = Duration::from_secs(10);

const FOREIGN_HOST: &str =
	"This host name is not known. Start the node with --dashboard-host NAME.\n";

/// The flags of the live page.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(about = None, long_about = None)]
pub struct DashboardFlags {
	/// Serve the live page. A bare port is on loopback.
	#[arg(
		long,
		value_name = "PORT or IP:PORT",
		num_args = 0..=1,
		default_missing_value = "9955",
		value_parser = parse_address,
	)]
	dashboard: Option<SocketAddr>,

	/// A name under which the live page is reached, beside `localhost` and IP addresses. Without any, a
	/// page on loopback answers to no name, and one that is open to other machines answers to all.
	#[arg(long, value_name = "NAME", requires = "dashboard")]
	dashboard_host: Vec<Authority>,
}

fn parse_address(text: &str) -> Result<SocketAddr, &'static str> {
	let on_loopback = text.parse().map(|port: u16| (Ipv4Addr::LOCALHOST, port).into());
	on_loopback
		.or_else(|_| text.parse())
		.map_err(|_| "expected a port, or an address such as 0.0.0.0:9955")
}

pub struct Server {
	listener: TcpListener,
	/// `None` if any will do.
	hosts: Option<Arc<[Authority]>>,
}

impl Server {
	/// `None` if the flags ask for no page.
	pub fn bind(flags: DashboardFlags) -> Result<Option<Self>, String> {
		let Some(address) = flags.dashboard else { return Ok(None) };
		let listen = || {
			let listener = std::net::TcpListener::bind(address)?;
			listener.set_nonblocking(true)?;
			log::info!(target: LOG_TARGET, "Live page at http://{}", listener.local_addr()?);
			TcpListener::from_std(listener)
		};
		let listener =
			listen().map_err(|error| format!("cannot serve --dashboard {address}: {error}"))?;
		let is_guarded = address.ip().is_loopback() || !flags.dashboard_host.is_empty();
		Ok(Some(Self { listener, hosts: is_guarded.then(|| flags.dashboard_host.into()) }))
	}

	pub async fn serve(mut self, mut router: Router) {
		if let Some(hosts) = self.hosts {
			router = router.layer(from_fn_with_state(hosts, check_host));
		}
		let places = Arc::new(Semaphore::new(MAX_CONNECTIONS));
		loop {
			// This one waits out errors.
			let (stream, _) = Listener::accept(&mut self.listener).await;
			let Ok(place) = places.clone().try_acquire_owned() else { continue };
			let service = TowerToHyperService::new(router.clone());
			tokio::spawn(async move {
				let connection = http1::Builder::new()
					.keep_alive(false)
					.serve_connection(TokioIo::new(stream), service);
				let mut connection = std::pin::pin!(connection);
				// A failure concerns that client alone.
				let _ = tokio::time::timeout(LIFETIME, &mut connection).await;
				drop(place);
			});
		}
	}
}

/// A foreign site can point its own name at this address, and then read the page as its own.
async fn check_host(
	State(hosts): State<Arc<[Authority]>>,
	request: Request,
	next: Next,
) -> Response {
	let is_known = |asked: Authority| {
		let name = asked.host();
		let mut known = hosts.iter().map(Authority::host).chain(["localhost"]);
		name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok()
			|| known.any(|known| known.eq_ignore_ascii_case(name))
	};
	// A browser always sends one.
	let asked = request.headers().get(HOST).map(|host| Authority::try_from(host.as_bytes()));
	match asked.is_none_or(|asked| asked.is_ok_and(is_known)) {
		true => next.run(request).await,
		false => (StatusCode::FORBIDDEN, FOREIGN_HOST).into_response(),
	}
}

#[cfg(test)]
mod tests {
	use super::*;
	use tokio::{
		io::{AsyncReadExt, AsyncWriteExt},
		net::TcpStream,
	};

	fn start(hosts: &[&str]) -> SocketAddr {
		let flags = DashboardFlags {
			dashboard: parse_address("0").ok(),
			dashboard_host: hosts.iter().map(|host| host.parse().unwrap()).collect(),
		};
		let server = Server::bind(flags).unwrap().unwrap();
		let address = server.listener.local_addr().unwrap();
		tokio::spawn(server.serve(Router::new().route("/", axum::routing::get(async || "page"))));
		address
	}

	/// Empty if the connection is closed without a reply.
	async fn get(address: SocketAddr, host: &str) -> String {
		let (mut stream, mut reply) = (TcpStream::connect(address).await.unwrap(), String::new());
		let _ =
			stream.write_all(format!("GET / HTTP/1.1\r\nHost: {host}\r\n\r\n").as_bytes()).await;
		let _ = stream.read_to_string(&mut reply).await;
		reply
	}

	#[tokio::test]
	async fn only_known_hosts_are_answered() {
		let address = start(&["node.example"]);
		for host in ["127.0.0.1:9955", "[::1]:80", "LocalHost", "node.example:8080"] {
			assert!(get(address, host).await.ends_with("page"), "{host}");
		}
		for host in ["other.example", "localhost.other.example", "127.0.0.1.example", "a b"] {
			assert!(get(address, host).await.ends_with(FOREIGN_HOST), "{host}");
		}
		assert!(get(start(&[]), "node.example").await.starts_with("HTTP/1.1 403"));
	}

	#[tokio::test]
	async fn connections_are_capped_and_idle_ones_make_room() {
		let address = start(&[]);
		let mut idle = Vec::new();
		for _ in 0..MAX_CONNECTIONS {
			idle.push(TcpStream::connect(address).await.unwrap());
		}
		assert_eq!(get(address, "localhost").await, "");
		assert_eq!(idle[0].read(&mut [0]).await.unwrap(), 0);
		assert!(get(address, "localhost").await.ends_with("page"));
	}
}
