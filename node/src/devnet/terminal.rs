//! The screen and the keyboard. On a terminal, output goes above the line that is being typed.

use nix::sys::termios::{tcgetattr, tcsetattr, SetArg, Termios};
use rustyline::{DefaultEditor, ExternalPrinter};
use std::{
	cell::RefCell,
	io::{self, IsTerminal, Write},
};
use tokio::sync::mpsc::{unbounded_channel, UnboundedReceiver};
use weighted_voting_operator::console::folded;

/// The last thing that a terminal's keyboard sends, for Ctrl-C and Ctrl-D.
const QUIT: &str = "quit";

#[derive(Default)]
pub struct Screen {
	/// With the terminal's modes as they were, since the editor is still reading when the program ends.
	editor: Option<(RefCell<Box<dyn ExternalPrinter>>, Termios)>,
}

impl Screen {
	/// Also returns the lines that are typed. A plain thread reads them, because the runtime would wait for
	/// its own reader of standard input at exit.
	pub fn with_keyboard() -> anyhow::Result<(Self, UnboundedReceiver<String>)> {
		let (sender, lines) = unbounded_channel();
		let is_terminal = io::stdin().is_terminal() && io::stdout().is_terminal();
		let mut editor = is_terminal.then(DefaultEditor::new).transpose()?;
		// A terminal that cannot move its cursor has no printer.
		let printer = editor.as_mut().and_then(|editor| editor.create_external_printer().ok());
		let Some((mut editor, printer)) = editor.zip(printer) else {
			std::thread::spawn(move || {
				io::stdin().lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
			});
			return Ok((Self::default(), lines));
		};
		let modes = tcgetattr(io::stdin())?;
		std::thread::spawn(move || {
			while let Ok(typed) = editor.readline("> ") {
				// The history is in memory, where adding cannot fail.
				let _ = editor.add_history_entry(&typed);
				// Several lines can be pasted at once.
				typed.lines().try_for_each(|line| sender.send(line.into()))?;
			}
			sender.send(QUIT.into())
		});
		Ok((Self { editor: Some((RefCell::new(Box::new(printer)), modes)) }, lines))
	}

	/// Prints `text`, folded to the console's width.
	pub fn say(&self, text: &str) -> anyhow::Result<()> {
		let text = folded(text) + "\n";
		match &self.editor {
			Some((printer, _)) => Ok(printer.borrow_mut().print(text)?),
			None => Ok(io::stdout().write_all(text.as_bytes())?),
		}
	}
}

impl Drop for Screen {
	fn drop(&mut self) {
		const CLEAR_LINE_AND_END_PASTE_MODE: &str = "\r\x1b[K\x1b[?2004l";
		if let Some((_, modes)) = &self.editor {
			// Both fail only if the terminal has gone.
			let _ = tcsetattr(io::stdin(), SetArg::TCSANOW, modes);
			let _ =
				write!(io::stdout(), "{CLEAR_LINE_AND_END_PASTE_MODE}").and(io::stdout().flush());
		}
	}
}
