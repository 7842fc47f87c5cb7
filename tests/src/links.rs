//! Links between running nodes that a test can slow, or cut in either direction, without root.

use crate::Node;
use std::{
	collections::BTreeSet,
	io::{Read, Write},
	net::{Ipv4Addr, Shutdown, TcpListener, TcpStream},
	sync::{mpsc, Arc, Condvar, Mutex},
	thread,
	time::{Duration, Instant},
};

#[derive(Default)]
struct State {
	/// The pairs of nodes whose bytes do not get from the first to the second.
	cuts: BTreeSet<(usize, usize)>,
	/// How long bytes take, each way.
	delay: Duration,
	is_over: bool,
}

type Shared = Arc<(Mutex<State>, Condvar)>;

/// A relay on loopback for each pair of nodes. A cut holds bytes back and tells neither end, so
/// connections hang and time out as they do when packets vanish.
#[derive(Default)]
pub(crate) struct Links {
	shared: Shared,
	ports: Vec<u16>,
}

impl Links {
	/// Makes each of `nodes` a peer of all others, through a relay.
	pub fn connect(&mut self, nodes: &mut [Node]) {
		for from in 0..nodes.len() {
			let others = nodes.iter().enumerate().filter(|(to, _)| *to != from);
			let dialler = (from, nodes[from].p2p_port);
			let relayed =
				others.map(|(to, node)| node.address_at(self.relay(dialler, (to, node.p2p_port))));
			nodes[from].peers = relayed.collect();
		}
	}

	/// A port at which node `from` reaches node `to`. Each is given with the port that it listens on.
	///
	/// Nodes tell each other the addresses that they have dialled, and would get around a cut by another's
	/// relay. They dial from the port that they listen on, so a relay can turn the others away.
	fn relay(&mut self, (from, own_port): (usize, u16), (to, port): (usize, u16)) -> u16 {
		let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).expect("a port is free");
		let (entry, shared) =
			(listener.local_addr().expect("it is bound").port(), self.shared.clone());
		thread::spawn(move || {
			let is_wanted = |_: &_| !shared.0.lock().expect("no panic").is_over;
			let is_own = |near: &TcpStream| near.peer_addr().is_ok_and(|it| it.port() == own_port);
			for near in listener.incoming().take_while(is_wanted).flatten().filter(is_own) {
				if let Ok(far) = TcpStream::connect((Ipv4Addr::LOCALHOST, port)) {
					let (near, far) = (Arc::new(near), Arc::new(far));
					pump(near.clone(), far.clone(), (from, to), shared.clone());
					pump(far, near, (to, from), shared.clone());
				}
			}
		});
		self.ports.push(entry);
		entry
	}

	/// Links on which bytes take `delay` to arrive.
	pub fn slow(delay: Duration) -> Self {
		let links = Self::default();
		links.edit(|state| state.delay = delay);
		links
	}

	/// Cuts these directions, and mends all others.
	pub fn cut(&self, cuts: BTreeSet<(usize, usize)>) {
		self.edit(|state| state.cuts = cuts);
	}

	/// Whether bytes get through in both directions.
	pub fn joins(&self, one: usize, other: usize) -> bool {
		let cuts = &self.shared.0.lock().expect("no panic").cuts;
		!cuts.contains(&(one, other)) && !cuts.contains(&(other, one))
	}

	fn edit(&self, edit: impl FnOnce(&mut State)) {
		edit(&mut self.shared.0.lock().expect("no panic"));
		self.shared.1.notify_all();
	}
}

fn pump(source: Arc<TcpStream>, sink: Arc<TcpStream>, direction: (usize, usize), shared: Shared) {
	let delay = shared.0.lock().expect("no panic").delay;
	// Without a delay nothing is under way, so a cut fills the sender's buffers as soon as it can.
	let (sent, under_way) = mpsc::sync_channel(if delay.is_zero() { 0 } else { 1_024 });
	let ends = [source.clone(), sink.clone()];
	thread::spawn(move || {
		let mut buffer = [0; 1 << 14];
		while let Ok(length @ 1..) = (&*source).read(&mut buffer) {
			if sent.send((Instant::now() + delay, buffer[..length].to_vec())).is_err() {
				break;
			}
		}
	});
	thread::spawn(move || {
		let _ = sink.set_nodelay(true);
		for (due, bytes) in under_way {
			thread::sleep(due.saturating_duration_since(Instant::now()));
			let state = shared.0.lock().expect("no panic");
			drop(shared.1.wait_while(state, |state| state.cuts.contains(&direction)));
			if (&*sink).write_all(&bytes).is_err() {
				break;
			}
		}
		ends.iter().for_each(|end| _ = end.shutdown(Shutdown::Both));
	});
}

impl Drop for Links {
	fn drop(&mut self) {
		self.edit(|state| *state = State { is_over: true, ..Default::default() });
		// Each listener sees that with its next connection.
		self.ports.iter().for_each(|port| drop(TcpStream::connect((Ipv4Addr::LOCALHOST, *port))));
	}
}
