//! `--plot`.

use crate::*;

const VOTES: &str = "round,validator,vote\n1,a,1\n1,b,0\n1,c,0\n2,a,1\n2,b,0\n2,c,0\n";

fn plot(arguments: &str) -> (Value, String) {
	let folder = tempfile::tempdir().unwrap();
	let file = folder.path().join("plot.svg");
	let arguments = format!("{arguments} --plot {}", file.display());
	// The second run replaces the plot of the first.
	let [_, reply] = [(); 2].map(|()| json_with_input(&arguments, VOTES.as_bytes()));
	(reply, std::fs::read_to_string(file).unwrap())
}

#[test]
fn a_plot_replaces_no_votes_and_takes_no_other_formats_name() {
	let folder = tempfile::tempdir().unwrap();
	for (name, cause) in [
		("votes.csv", "must end in .svg"),
		("votes", "not replaced"),
		("votes.svg", "not replaced"),
	] {
		let file = folder.path().join(name);
		std::fs::write(&file, VOTES).unwrap();
		assert_refused(&format!("replay {0} --plot {0}", file.display()), &[], cause);
		assert_eq!(std::fs::read_to_string(file).unwrap(), VOTES);
	}
	assert_refused(
		&format!("recover --plot {}/x.png", folder.path().display()),
		&[],
		"end in .svg",
	);
}

#[test]
fn the_plot_of_a_recovery_goes_on_to_the_takeover() {
	let (reply, svg) = plot("recover --min-turnout none --quota 2/3");
	let last_label = svg.lines().filter_map(|line| line.parse().ok()).fold(0.0, f64::max);
	assert!(
		float(&reply["takeoverRounds"]) > 5_000.0 && last_label >= float(&reply["takeoverRounds"])
	);
}

#[test]
fn a_plot_says_which_rounds_lacked_the_turnout() {
	assert!(plot("recover").1.contains("censor the rest: rejected, too low a turnout"));
	// One of three has too little weight at first, and enough once the others have missed a vote.
	let (reply, svg) = plot("replay - --profile cap --scheme calibrated --min-turnout 1/2");
	assert_eq!((&reply["committed"], &reply["rejectedForTurnout"]), (&0.into(), &1.into()));
	assert!(
		svg.contains("quota, by weight: rejects 1")
			&& svg.contains("turnout, by count: rejects 1 more")
	);
}

#[test]
fn the_papers_curves_are_data_too() {
	let folder = tempfile::tempdir().unwrap();
	json(&format!("paper --out {}", folder.path().display()));
	let curve = std::fs::read_to_string(folder.path().join("weight.csv")).unwrap();
	let weight = curve.lines().find_map(|line| line.strip_prefix("the weight,0.9,"));
	assert_close(&weight.unwrap().into(), 9f64.ln(), 1e-12);
}
