//! Reading every profile, a page at a time.

use pallet_weighted_voting::MAX_PROFILES_PER_PAGE;
use std::future::Future;

/// Every profile, from a runtime API or over RPC. `page_after` gets the last profile so far, and must
/// ask for the [`MAX_PROFILES_PER_PAGE`] that follow it, always at the same block.
pub async fn all_pages<Profile, E, Page: Future<Output = Result<Vec<Profile>, E>>>(
	mut page_after: impl FnMut(Option<&Profile>) -> Page,
) -> Result<Vec<Profile>, E> {
	let mut all = Vec::new();
	loop {
		let page = page_after(all.last()).await?;
		let is_last = page.len() < MAX_PROFILES_PER_PAGE as usize;
		all.extend(page);
		if is_last {
			return Ok(all);
		}
	}
}

#[cfg(test)]
mod tests {
	use super::*;
	use futures::{executor::block_on, future::ready};

	#[test]
	fn every_profile_comes_once_however_the_last_page_ends() {
		for (count, pages) in [(0, 1), (999, 1), (1_000, 2), (1_001, 2), (2_000, 3)] {
			let mut asked = 0;
			let all = block_on(all_pages(|last: Option<&u32>| {
				asked += 1;
				let first = last.map_or(0, |last| last + 1);
				ready(Ok::<_, ()>((first..count).take(1_000).collect()))
			}));
			assert_eq!((all, asked), (Ok((0..count).collect()), pages));
		}
	}
}
