//! A long seeded run of everything at once, against the reference model.

use super::{mock::*, reference::Reference};
use crate::{
	rules::{Rules, Scheme},
	VoteBoxes,
};
use frame_support::{
	storage::{unhashed, with_storage_layer},
	traits::Hooks,
};
use rand::{seq::IteratorRandom, Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sp_runtime::DispatchResult;
use std::collections::BTreeSet;

const BLOCKS: u32 = 100_000;
const AUDIT_EVERY: u32 = 50;
const ACCOUNTS: u64 = 20;

/// 20 seats with keys and dissents, 16 past rounds, 5 open ones and 17 single values.
const MAX_ENTRIES: usize = 2 * 20 + 16 + 5 + 17;
const MAX_BYTES: usize = 17_000;

struct Run {
	rng: ChaCha8Rng,
	model: Reference,
	/// Under the multiplicative scheme, and under the calibrated one.
	suspensions: [usize; 2],
	switches: u32,
	/// The size of the latest election.
	elected: Option<usize>,
	commits: u32,
}

fn succeeds(call: impl FnOnce() -> DispatchResult) -> bool {
	with_storage_layer(call).is_ok()
}

impl Run {
	fn change_session(&mut self) {
		let size = self.rng.gen_range(1..=7);
		let elected =
			self.rng.gen_bool(0.3).then(|| (1..=ACCOUNTS).choose_multiple(&mut self.rng, size));
		let next =
			plan(elected.as_deref()).unwrap_or_else(|| self.model.keys.keys().copied().collect());
		let key = |who: u64| (who, who + 100 * self.rng.gen_range(0..2));
		let validators: Vec<_> = next.into_iter().map(key).collect();
		start_session_with_keys(&validators);
		self.model.start_session(&validators);
		self.model.heads = validators.len().max(self.elected.unwrap_or(0));
		self.elected = elected.map(|it| it.len()).or(self.elected).or(Some(validators.len()));
	}

	fn govern(&mut self) {
		let (rng, model) = (&mut self.rng, &mut self.model);
		let who = rng.gen_range(1..=ACCOUNTS);
		let (actual, expected) = match rng.gen_range(0..100) {
			0..5 => {
				let parameters = Parameters {
					delta: decimal(["0.001", "0.05", "0.3"][rng.gen_range(0..3)]),
					loss_reject: decimal(["0.01", "1"][rng.gen_range(0..2)]),
					epsilon: decimal(["1e-15", "0.05"][rng.gen_range(0..2)]),
					quota: ["optimal", "2/3", "optimal>=3/5"][rng.gen_range(0..3)].parse().unwrap(),
					min_weight: Decimal::from_integer(rng.gen_range(0..2)),
					grace_period: rng.gen_range(0..20),
					min_validators: rng.gen_range(1..4),
					committee_size: rng.gen_bool(0.5).then(|| rng.gen_range(1..6)),
					..Default::default()
				};
				model.rules = Rules::new(parameters).unwrap();
				(succeeds(|| Voting::set_parameters(root(), parameters)), true)
			}
			5..10 => {
				model.unweighted = rng.gen_bool(0.1);
				(succeeds(|| Voting::set_unweighted(root(), model.unweighted)), true)
			}
			10..20 => {
				let paused = rng.gen_bool(0.05);
				model.open.retain(|_| !paused);
				(succeeds(|| Voting::set_paused(root(), paused)), true)
			}
			20..30 => {
				let prior: Profile = ["0.6", "0.99"][rng.gen_range(0..2)].parse().unwrap();
				(
					succeeds(|| Voting::set_prior(root(), who, prior.into())),
					model.set_prior(who, prior),
				)
			}
			30..33 => (succeeds(|| Voting::suspend(root(), who)), model.suspend(who)),
			33..45 => (succeeds(|| Voting::reinstate(root(), who)), model.rejoin(who, u32::MAX)),
			45..48 => (succeeds(|| Voting::step_out(signed(who))), model.step_out(who)),
			48..65 => (succeeds(|| Voting::step_in(signed(who))), model.step_in(who)),
			65 => {
				let mut policy = model.policy;
				if rng.gen_bool(0.3) {
					let other = usize::from(policy.scheme == Scheme::Multiplicative);
					policy.scheme = [Scheme::Multiplicative, Scheme::Calibrated][other];
					self.switches += 1;
				}
				policy.min_turnout = rng.gen_bool(0.3).then(|| "1/2".parse().unwrap());
				policy.round_interval = [1, 1, 1, 2, 7][rng.gen_range(0..5)];
				model.set_policy(policy);
				(succeeds(|| Voting::set_policy(root(), policy)), true)
			}
			_ => {
				(succeeds(|| Voting::rejoin(RuntimeOrigin::signed(who))), model.rejoin(who, now()))
			}
		};
		assert_eq!(actual, expected, "a call in block {}", now());
	}

	fn open(&mut self) {
		begin_block();
		if !now().is_multiple_of(self.model.policy.round_interval) {
			return assert!(!VoteBoxes::<Test>::contains_key(now()));
		}
		self.model.scheduled.push(now());
		let Some(vote_box) = VoteBoxes::<Test>::get(now()) else {
			return assert!(Voting::settings().paused);
		};
		let accounts = crate::Accounts::<Test>::get();
		let members: BTreeSet<_> =
			vote_box.members().map(|(seat, _)| accounts[seat as usize].unwrap()).collect();
		let eligible = self.model.eligible();
		let size = self.model.rules.parameters().committee_size.unwrap_or(u32::MAX);
		assert!(members.is_subset(&eligible) && members.len() == eligible.len().min(size as usize));
		self.model.open(now(), &members);
	}

	fn vote(&mut self) {
		for round in self.model.open.iter_mut().filter(|round| round.number < now()) {
			for (who, (key, sent)) in &mut round.members {
				let is_faulty = who % 4 == 0;
				if !self.rng.gen_bool(if sent.blocks.is_empty() || is_faulty { 0.4 } else { 0.05 })
				{
					continue;
				}
				let is_ours = self.rng.gen_bool(if is_faulty { 0.5 } else { 0.9 });
				let block = if is_ours { 0 } else { self.rng.gen_range(1..3) };
				let hash = if is_ours { hash_of(round.number) } else { foreign(block) };
				let age = self.rng.gen_range(0..now() - round.number) as u8;
				let call = signed_attestation(*who, *key, round.number, hash, age);
				assert_eq!(include(call).is_ok(), sent.add(block));
			}
		}
	}

	fn tally(&mut self) {
		Voting::on_finalize(now().into());
		if let Some((number, tally, committed)) = self.model.tally(now(), |who| info(who).seat) {
			let count = self.model.scheduled.partition_point(|it| *it <= number);
			let actual = crate::History::<Test>::get(count as u32 % HISTORY).unwrap();
			assert_eq!((actual.round, actual.tally, actual.committed), (number, tally, committed));
			self.commits += u32::from(committed);
		}
		self.suspensions[usize::from(self.model.policy.scheme == Scheme::Calibrated)] +=
			Hearsay::take().iter().filter(|it| matches!(it, Heard::Suspension(_))).count();
		System::reset_events();
	}

	fn audit(&self) {
		assert_ok!(Voting::do_try_state());
		let actual = Voting::profiles(None, u32::MAX).into_iter();
		let actual = actual
			.map(|it| (it.account, it.profile, it.status == Status::Suspended, it.in_session));
		let expected = self.model.validators.iter();
		let expected = expected
			.map(|(who, it)| (*who, it.profile, it.suspended_until.is_some(), it.left.is_none()));
		assert_eq!(actual.collect::<Vec<_>>(), expected.collect::<Vec<_>>(), "in block {}", now());

		let prefix = sp_io::hashing::twox_128(b"Voting");
		let next =
			|key: &Vec<u8>| sp_io::storage::next_key(key).filter(|key| key.starts_with(&prefix));
		let keys: Vec<_> = std::iter::successors(next(&prefix.to_vec()), next).collect();
		let bytes: usize = keys.iter().map(|key| unhashed::get_raw(key).unwrap().len()).sum();
		assert!(
			keys.len() <= MAX_ENTRIES && bytes <= MAX_BYTES,
			"{} entries, {bytes} bytes",
			keys.len()
		);
	}

	fn block(&mut self) {
		if self.rng.gen_bool(0.04) {
			self.change_session();
		}
		self.open();
		if self.rng.gen_bool(0.2) {
			self.govern();
		}
		self.vote();
		self.tally();
		// The system pallet prunes these in a real runtime.
		frame_system::BlockHash::<Test>::remove(u64::from(now()).wrapping_sub(8).max(1));
	}
}

#[test]
fn a_hundred_thousand_random_blocks_agree_with_the_reference_model() {
	let rng = ChaCha8Rng::seed_from_u64(3);
	let model = Reference::default();
	let mut run = Run { rng, model, suspensions: [0; 2], switches: 0, elected: None, commits: 0 };
	let mut storage = sp_runtime::Storage::default();
	// Each stretch gets new externalities, which would otherwise remember every deleted key.
	for _ in 0..BLOCKS / AUDIT_EVERY {
		sp_state_machine::BasicExternalities::execute_with_storage(&mut storage, || {
			(0..AUDIT_EVERY).for_each(|_| run.block());
			run.audit();
		});
	}
	let Run { suspensions: [multiplicative, calibrated], switches, .. } = run;
	assert!(
		multiplicative > 500 && calibrated > 100 && switches > 30,
		"{:?}, {switches}",
		run.suspensions
	);
	assert!((BLOCKS / 10..BLOCKS * 9 / 10).contains(&run.commits), "{} commits", run.commits);
}
