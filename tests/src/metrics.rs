//! A node's Prometheus endpoint.

use std::{
	io::{Read, Write},
	net::TcpStream,
};

/// The whole reply of the server at `address`, which is `IP:PORT`.
pub fn http_get(address: &str, path: &str) -> String {
	let (mut stream, mut reply) = (TcpStream::connect(address).expect("a server"), String::new());
	stream.write_all(format!("GET {path} HTTP/1.0\r\n\r\n").as_bytes()).expect("it listens");
	stream.read_to_string(&mut reply).expect("it answers");
	reply
}

/// One reading of all metrics.
pub struct Metrics(String);

impl Metrics {
	/// Reads the endpoint at `address`, which is `IP:PORT`.
	pub fn fetch(address: &str) -> Self {
		Self(http_get(address, "/metrics"))
	}

	/// The first series called `name` that has `labels`, which are written as in a query.
	pub fn find(&self, name: &str, labels: &str) -> Option<f64> {
		let start = format!("{name}{{");
		let line = self.0.lines().find(|line| line.starts_with(&start) && line.contains(labels))?;
		line.rsplit(' ').next()?.parse().ok()
	}

	/// The same for one of this project's metrics, by the end of its name.
	pub fn ours(&self, name: &str, labels: &str) -> Option<f64> {
		self.find(&format!("substrate_weighted_voting_{name}"), labels)
	}
}
