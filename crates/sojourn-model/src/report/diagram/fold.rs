//! Which states of a long ladder to draw.

use std::collections::BTreeSet;

/// The states to draw in at most `window` columns, where each run of hidden states takes one column.
///
/// `last` is `None` for an infinite ladder. States are taken at growing distances from the `landmarks`,
/// the earlier landmarks first, each with a `reach`: how many neighbours it gets for every one of the others'.
pub fn choose(last: Option<u64>, landmarks: &[(u64, u64)], window: usize) -> Vec<u64> {
    let mut shown = BTreeSet::new();
    for distance in 0..=window as u64 {
        for &(landmark, reach) in landmarks {
            let nearest = (distance * reach + 1).saturating_sub(reach);
            for step in nearest..=distance * reach {
                for state in [landmark.checked_add(step), landmark.checked_sub(step)].into_iter().flatten() {
                    if last.is_none_or(|last| state <= last) && shown.insert(state) && columns(&shown, last) > window {
                        shown.remove(&state);
                    }
                }
            }
        }
    }
    shown.into_iter().collect()
}

fn columns(shown: &BTreeSet<u64>, last: Option<u64>) -> usize {
    let gaps = shown.iter().filter(|&&state| state > 0 && !shown.contains(&(state - 1))).count();
    shown.len() + gaps + usize::from(shown.last().copied() != last)
}

#[test]
fn a_short_ladder_is_whole_and_a_long_one_keeps_its_landmarks() {
    assert_eq!(choose(Some(5), &[(0, 1), (5, 1)], 6), [0, 1, 2, 3, 4, 5]);
    assert_eq!(choose(Some(900), &[(0, 1), (400, 1), (900, 1)], 9), [0, 1, 399, 400, 401, 899, 900]);
    assert_eq!(choose(None, &[(0, 1)], 4), [0, 1, 2]);
}
