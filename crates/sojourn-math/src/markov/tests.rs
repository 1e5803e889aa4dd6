//! The methods against product forms, and against each other.

use super::graph::Graph;
use super::stationary::Coordinates;
use crate::job::run;

/// Independent queues of `side` states each, at these loads. Their service rates are `speeds`.
fn lattice(side: usize, loads: &[f64], speeds: &[f64]) -> Graph {
    let mut graph = Graph::with_capacity(0, 0);
    for state in 0..side.pow(loads.len() as u32) {
        for (axis, (load, speed)) in loads.iter().zip(speeds).enumerate() {
            let stride = side.pow(axis as u32);
            if state / stride % side + 1 < side {
                graph.add(state + stride, load * speed);
            }
            if !(state / stride).is_multiple_of(side) {
                graph.add(state - stride, *speed);
            }
        }
        graph.end_row();
    }
    graph
}

fn product_form(side: usize, loads: &[f64], state: usize) -> f64 {
    let marginal = |(axis, &load): (usize, &f64)| {
        let present = state / side.pow(axis as u32) % side;
        let (ratio, steps) = if load > 1.0 { (load.recip(), side - 1 - present) } else { (load, present) };
        libm::pow(ratio, steps as f64) / (0..side).map(|n| libm::pow(ratio, n as f64)).sum::<f64>()
    };
    loads.iter().enumerate().map(marginal).product()
}

fn eliminated(graph: Graph) -> Vec<f64> {
    let (distribution, doubt) = run(async move |meter| {
        graph.long_run(&graph.closed_classes(&meter).await?, &[1.0], &Coordinates::NONE, &meter).await
    });
    assert!(doubt.is_none());
    distribution
}

#[test]
fn a_dissection_keeps_the_digits_of_every_state() {
    // In the second, the first state is 1e-354 as likely as the last.
    for loads in [[0.1, 0.7], [1000.0, 1000.0], [1e-4, 1e4]] {
        for (state, found) in eliminated(lattice(60, &loads, &[1.0, 1e-9])).into_iter().enumerate() {
            let exact = product_form(60, &loads, state);
            assert!(exact < 1e-200 || (found / exact - 1.0).abs() < 1e-11, "{loads:?} {state}: {found} {exact}");
        }
    }
}

#[test]
fn two_wells_share_the_mass_across_a_valley_of_1e_minus_500() {
    let mut graph = Graph::with_capacity(0, 0);
    for state in 0..=1000_usize {
        let [down, up] = if state < 500 { [10.0, 1.0] } else { [if state == 500 { 10.0 } else { 1.0 }, 10.0] };
        graph.add(state.saturating_sub(1), down);
        graph.add((state + 1).min(1000), up);
        graph.end_row();
    }
    let distribution = eliminated(graph);
    assert!(
        (distribution[0] - 0.45).abs() < 1e-12 && (distribution[1000] - 0.45).abs() < 1e-12,
        "{} {}",
        distribution[0],
        distribution[1000]
    );
}

#[test]
fn an_iteration_errs_by_no_more_than_its_bound() {
    let cases = [([0.5, 0.8, 1.3], 1.0, 1e-9), ([1.0; 3], 1.0, 1e-9), ([0.9, 0.5, 0.7], 1e-7, 1e-4)];
    for (loads, slowest, widest) in cases {
        for count in [0, 3] {
            let (distribution, doubt) = run(async move |meter| {
                let of = |state: usize, axis: usize| (state / 12_usize.pow(axis as u32) % 12) as u32;
                lattice(12, &loads, &[1.0, 3.0, slowest]).iterated(&Coordinates { count, of: &of }, &meter).await
            });
            let off = distribution
                .iter()
                .enumerate()
                .map(|(state, found)| (found - product_form(12, &loads, state)).max(0.0));
            let (off, bound) = (off.sum::<f64>(), doubt.unwrap().bound);
            assert!(off <= bound && bound < widest, "{loads:?} with {count} coordinates: {off} {bound}");
        }
    }
}

#[test]
fn iterated_passage_times_are_those_of_elimination() {
    let (exact, iterated) = run(async |meter| {
        let (open, mut start) = (lattice(10, &[0.9, 1.2, 0.6], &[1.0; 3]).until(0), vec![0.0; 1000]);
        start[999] = 1.0;
        let elimination = super::elimination::Elimination::of(&open, &meter).await?.unwrap();
        let iterated = open.iterated_times(&start, &meter).await?;
        Ok(((elimination.mean_times(&open).unwrap(), elimination.visits(start)), iterated))
    });
    let bound = iterated.2.unwrap().bound;
    assert!(bound < 1e-8);
    assert!(exact.0.iter().zip(&iterated.0).all(|(exact, found)| (found / exact - 1.0).abs() <= bound));
    assert!(exact.1.iter().zip(&iterated.1).map(|(a, b)| (a - b).abs()).sum::<f64>() <= bound * exact.0[999]);
}
