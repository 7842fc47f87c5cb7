//! Links between running nodes that a test can cut, in either direction, without root.

use std::{
	collections::BTreeSet,
	io::{Read, Write},
	net::{Ipv4Addr, Shutdown, TcpListener, TcpStream},
	sync::{Arc, Condvar, Mutex},
	thread,
};

#[derive(Default)]
struct State {
	/// The pairs of nodes whose bytes do not get from the first to the second.
	cuts: BTreeSet<(usize, usize)>,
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
	/// A port at which node `from` reaches node `to`. Each is given with the port that it listens on.
	///
	/// Nodes tell each other the addresses that they have dialled, and would get around a cut by another's
	/// relay. They dial from the port that they listen on, so a relay can turn the others away.
	pub fn relay(&mut self, (from, own_port): (usize, u16), (to, port): (usize, u16)) -> u16 {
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
	thread::spawn(move || {
		let (mut buffer, _) = ([0; 1 << 14], sink.set_nodelay(true));
		while let Ok(length @ 1..) = (&*source).read(&mut buffer) {
			let state = shared.0.lock().expect("no panic");
			drop(shared.1.wait_while(state, |state| state.cuts.contains(&direction)));
			if (&*sink).write_all(&buffer[..length]).is_err() {
				break;
			}
		}
		let _ = (source.shutdown(Shutdown::Both), sink.shutdown(Shutdown::Both));
	});
}

impl Drop for Links {
	fn drop(&mut self) {
		self.edit(|state| *state = State { is_over: true, ..Default::default() });
		// Each listener sees that with its next connection.
		self.ports.iter().for_each(|port| drop(TcpStream::connect((Ipv4Addr::LOCALHOST, *port))));
	}
}
