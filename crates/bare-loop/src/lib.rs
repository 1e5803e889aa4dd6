//! An event-driven M/M/10 at a load of 0.9, with a histogram of its states and nothing else.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand_distr::{Distribution, Exp1};
use wasm_bindgen::prelude::wasm_bindgen;

const SERVERS: usize = 10;
const MEAN_GAP: f64 = 1.0 / 9.0;

/// The mean number present, which is 15.02.
#[wasm_bindgen]
pub fn run(customers: u32) -> f64 {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut draw = || -> f64 { Exp1.sample(&mut random) };
    // Times are never negative, so their bits order as they do.
    let mut ends = BinaryHeap::<Reverse<u64>>::new();
    let (mut time_with, mut now, mut arrival, mut present, mut left) = ([0.0; 1024], 0.0, 0.0, 0, customers);
    while left > 0 {
        let end = ends.peek().map_or(f64::INFINITY, |end| f64::from_bits(end.0));
        let next = if arrival < end { arrival } else { end };
        time_with[present % time_with.len()] += next - now;
        now = next;
        let starts = if arrival < end {
            (arrival, present, left) = (now + MEAN_GAP * draw(), present + 1, left - 1);
            present <= SERVERS
        } else {
            ends.pop();
            present -= 1;
            present >= SERVERS
        };
        if starts {
            ends.push(Reverse((now + draw()).to_bits()));
        }
    }
    time_with.iter().zip(0..).map(|(time, present)| time * f64::from(present)).sum::<f64>() / now
}
