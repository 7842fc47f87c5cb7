//! A program from npm.

use crate::{binary, project_file, report_on_panic, Process};
use nix::{
	sys::signal::{killpg, Signal},
	unistd::Pid,
};
use std::{
	env,
	fs::{self, File},
	os::unix::process::CommandExt,
	path::{Path, PathBuf},
	process::Command,
};

/// It ends with all that it has started.
pub struct Tool {
	process: Process,
	log: PathBuf,
}

impl Tool {
	/// Starts program `name` of the project's npm `package`, in `folder`.
	pub fn start(package: &str, name: &str, folder: &Path, arguments: &[&str]) -> Self {
		let node = PathBuf::from(binary("node").get_program());
		let others = env::var_os("PATH").expect("the tool can be set up");
		let path = [node.parent().expect("the tool can be set up").into()]
			.into_iter()
			.chain(env::split_paths(&others));
		let log = folder.join(format!("{name}.log"));
		let file = File::create(&log).expect("the tool can be set up");
		let mut command = Command::new(project_file(package).join("node_modules/.bin").join(name));
		command
			.args(arguments)
			.env("PATH", env::join_paths(path).expect("the tool can be set up"))
			.current_dir(folder);
		command
			.stdout(file.try_clone().expect("the tool can be set up"))
			.stderr(file)
			.process_group(0);
		Self { process: Process(command.spawn().expect("scripts/test installs it")), log }
	}

	/// Whether it still runs.
	pub fn is_alive(&mut self) -> bool {
		matches!(self.process.0.try_wait(), Ok(None))
	}
}

impl Drop for Tool {
	fn drop(&mut self) {
		let _ = killpg(Pid::from_raw(self.process.0.id() as i32), Signal::SIGKILL);
		report_on_panic("the tool", &fs::read_to_string(&self.log).unwrap_or_default());
	}
}
