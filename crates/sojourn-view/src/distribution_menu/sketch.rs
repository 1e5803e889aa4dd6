//! Small drawings of distributions and streams, as SVG paths in a box of 60 × 20.

use std::fmt::Write;

use sojourn_math::distribution::{Arrivals, Count, Distribution, RandomStream};

const WIDTH: f64 = 60.0;
const HEIGHT: f64 = 20.0;

fn strokes(marks: impl IntoIterator<Item = (f64, f64)>) -> String {
    marks.into_iter().filter(|mark| mark.0 <= WIDTH).fold(String::new(), |mut path, (x, height)| {
        let _ = write!(path, "M{x:.1},{HEIGHT}v-{:.0}h0.5V{HEIGHT}", (height * HEIGHT).clamp(1.0, HEIGHT));
        path
    })
}

/// The density out to three means, with a stroke for each value that has a probability of its own.
pub(super) fn of_distribution(distribution: &Distribution) -> String {
    const BINS: usize = 30;
    // A distribution that is dear to evaluate is not worth holding up a slider for.
    let (end, mut atoms) = (3.0 * distribution.mean(), distribution.atoms());
    if (distribution.cost() > 4000 && atoms.len() < 500)
        || distribution.mean() == 0.0
        || distribution.mean().is_infinite()
    {
        return String::new();
    }
    // Many measured values make a histogram.
    if atoms.len() > 40 {
        atoms.clear();
    }
    let smooth = |t: f64| {
        distribution.tails(t)[0]
            - atoms.iter().filter(|atom| atom.0 <= t * (1.0 + 1e-12)).map(|atom| atom.1).sum::<f64>()
    };
    let below: Vec<f64> = (0..=BINS).map(|edge| smooth(end * edge as f64 / BINS as f64)).collect();
    let shares: Vec<f64> = below.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let (tallest, likeliest) =
        (shares.iter().copied().fold(0.0, f64::max), atoms.iter().map(|atom| atom.1).fold(0.0, f64::max));
    let mut path = String::new();
    if tallest > 1e-9 {
        let height = |share: f64| HEIGHT * (1.0 - share / tallest);
        path = format!("M0,{HEIGHT}V{:.1}", height(shares[0]));
        for (bin, &share) in shares.iter().enumerate() {
            let _ = write!(path, "L{},{:.1}", 2 * bin + 1, height(share));
        }
        let _ = write!(path, "V{HEIGHT}");
    }
    path + &strokes(atoms.iter().map(|atom| (atom.0 / end * WIDTH, atom.1 / likeliest)))
}

/// A stream is drawn as some of its arrivals along a line.
pub(super) fn of_arrivals(arrivals: &Arrivals) -> String {
    const CUSTOMERS: f64 = 30.0;
    let mut stream = RandomStream::new(SEED, 0);
    /// One that shows a lull and a burst of the usual examples.
    const SEED: u64 = 3;
    let events: Vec<(f64, usize)> = match arrivals {
        Arrivals::Renewal(distribution) => return of_distribution(distribution),
        Arrivals::Trace { gaps, .. } => gaps.iter().cycle().take(60).map(|&gap| (gap, 1)).collect(),
        Arrivals::Markov { sampler, .. } => {
            let mut phase = sampler.start(&mut stream);
            let mut jump = || {
                let (stay, (next, customers)) = sampler.jump(phase, &mut stream);
                phase = next;
                (stay, customers)
            };
            (0..200).map(|_| jump()).collect()
        }
    };
    let mut x = 0.0;
    let marks = events.into_iter().filter_map(|(gap, customers)| {
        x += gap * arrivals.rate() / CUSTOMERS * WIDTH;
        (customers > 0).then_some((x, 0.3 + 0.25 * customers as f64))
    });
    strokes(marks.take(80))
}

pub(super) fn of_count(count: &Count) -> String {
    if count.reach(1e-4) > 1e5 {
        return String::new();
    }
    let masses = count.masses(1e-4);
    let (span, tallest) = (masses.len().max(6) as f64, masses.iter().copied().fold(0.0, f64::max));
    let stride = masses.iter().filter(|&&mass| mass > 1e-3 * tallest).count().div_ceil(20);
    let likely = masses.iter().enumerate().filter(|mass| *mass.1 > 1e-3 * tallest).step_by(stride);
    strokes(likely.map(|(n, mass)| ((n as f64 + 0.5) / span * WIDTH, mass / tallest)))
}
