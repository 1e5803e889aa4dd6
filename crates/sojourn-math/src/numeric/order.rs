//! Sorting through one shared routine. The library's own sorts add about 6 kB to the wasm for each place that uses one.

use std::cmp::Ordering;

/// The places from 0 to `count`, in order. Equals stay as they were.
#[inline(never)]
fn places_by(count: usize, order: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut places: Vec<usize> = (0..count).collect();
    places.sort_by(|&a, &b| order(a, b));
    places
}

/// The places of the values, least value first.
pub fn rising_order(values: &[f64]) -> Vec<usize> {
    places_by(values.len(), &|a, b| values[a].total_cmp(&values[b]))
}

pub fn sort_by<T>(items: &mut [T], order: &dyn Fn(&T, &T) -> Ordering) {
    let mut places = places_by(items.len(), &|a, b| order(&items[a], &items[b]));
    // Each cycle of the permutation is followed once, and marked as done on the way.
    for first in 0..items.len() {
        let mut here = first;
        while let from = std::mem::replace(&mut places[here], here)
            && from != first
            && from != here
        {
            items.swap(here, from);
            here = from;
        }
    }
}

pub fn sort(values: &mut [f64]) {
    sort_by(values, &f64::total_cmp);
}

#[test]
fn equals_keep_their_order() {
    for count in 0..40 {
        let mut items: Vec<(usize, usize)> = (0..count).map(|place| (place * 37 % 11, place)).collect();
        sort_by(&mut items, &|a, b| a.0.cmp(&b.0));
        assert!(items.is_sorted_by(|a, b| a < b) && items.len() == count);
    }
}
