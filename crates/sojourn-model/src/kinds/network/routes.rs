//! A flow's way from a route or from shares, and the traffic equations along it.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::numeric::band::Band;

/// A row of shares that is this near 1 sums to 1.
pub const ROUNDING: f64 = 1e-12;

/// The marked places, and all that they lead to.
pub fn reached(mut marked: Vec<bool>, next: &[Vec<usize>]) -> Vec<bool> {
    let mut open: Vec<usize> = (0..marked.len()).filter(|&place| marked[place]).collect();
    while let Some(place) = open.pop() {
        open.extend(next[place].iter().filter(|&&to| !std::mem::replace(&mut marked[to], true)));
    }
    marked
}

/// A square system of these shares, by elimination. Row i's own share is not read, and `exits[i]` is what the row
/// lacks to 1.
pub fn system(shares: &[(usize, usize, f64)], exits: &[f64]) -> Band {
    let reach = |sign: isize| shares.iter().map(|arc| sign * (arc.1 as isize - arc.0 as isize)).fold(0, isize::max);
    let mut band = Band::new(exits.len(), reach(-1) as usize, reach(1) as usize);
    shares.iter().filter(|arc| arc.0 != arc.1).for_each(|&(from, to, share)| band.add(from, to, share));
    exits.iter().enumerate().for_each(|(from, &exit)| band.add_exit(from, exit));
    band
}

/// What a full next station causes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Blocking {
    Loss,
    BackPressure,
    AfterService,
}

/// One stage of a flow's way. A route has one for each of its visits, and routing one for each station.
#[derive(Clone, Debug)]
pub struct Leg {
    pub station: usize,
    /// The flow's place among those that visit the station.
    pub guest: usize,
    /// The next legs with their shares, and the share that leaves.
    pub onward: Vec<(usize, f64)>,
    pub exit: f64,
}

/// Each leg can be reached, and leads to an exit.
#[derive(Clone, Debug)]
pub struct Routing {
    pub entry: Vec<(usize, f64)>,
    pub legs: Vec<Leg>,
}

impl Routing {
    pub fn of_route(stations: &[usize]) -> Self {
        let leg = |(index, &station): (usize, &usize)| {
            let is_last = index + 1 == stations.len();
            Leg {
                station,
                guest: 0,
                onward: Vec::from_iter((!is_last).then_some((index + 1, 1.0))),
                exit: f64::from(is_last),
            }
        };
        Self { entry: vec![(0, 1.0)], legs: stations.iter().enumerate().map(leg).collect() }
    }

    /// Or else the stations that can be reached but never left.
    pub fn of_shares(entry: &[f64], rows: &[Vec<f64>]) -> std::result::Result<Self, Vec<usize>> {
        let targets = |row: &[f64]| (0..row.len()).filter(|&to| row[to] > 0.0).collect::<Vec<_>>();
        let next: Vec<Vec<usize>> = rows.iter().map(|row| targets(row)).collect();
        let is_visited = reached(entry.iter().map(|&share| share > 0.0).collect(), &next);
        let visited: Vec<usize> = (0..rows.len()).filter(|&station| is_visited[station]).collect();
        let exit = |row: &[f64]| Some(1.0 - row.iter().sum::<f64>()).filter(|&exit| exit > ROUNDING).unwrap_or(0.0);
        let mut before = vec![Vec::new(); rows.len()];
        visited.iter().for_each(|&from| next[from].iter().for_each(|&to| before[to].push(from)));
        let leads_out = reached(rows.iter().map(|row| exit(row) > 0.0).collect(), &before);
        let trapped: Vec<usize> = visited.iter().copied().filter(|&station| !leads_out[station]).collect();
        if !trapped.is_empty() {
            return Err(trapped);
        }
        let legs = |row: &[f64], targets: &[usize]| {
            targets.iter().map(|&to| (visited.partition_point(|&station| station < to), row[to])).collect()
        };
        let leg = |&station: &usize| Leg {
            station,
            guest: 0,
            onward: legs(&rows[station], &next[station]),
            exit: exit(&rows[station]),
        };
        Ok(Self { entry: legs(entry, &targets(entry)), legs: visited.iter().map(leg).collect() })
    }

    /// The stations in order, if nothing is left to probability.
    pub fn as_route(&self) -> Option<Vec<usize>> {
        let is_fixed = |leg: &Leg| leg.onward.len() + usize::from(leg.exit > 0.0) == 1;
        let legs =
            std::iter::successors(Some(&self.legs[self.entry[0].0]), |leg| Some(&self.legs[leg.onward.first()?.0]));
        (self.entry.len() == 1 && self.legs.iter().all(is_fixed)).then(|| legs.map(|leg| leg.station).collect())
    }

    /// Whether a station is on two legs, so that where a customer goes next depends on where it has been.
    pub fn has_repeats(&self) -> bool {
        let mut seen = vec![false; self.legs.iter().fold(0, |most, leg| leg.station.max(most)) + 1];
        self.legs.iter().any(|leg| std::mem::replace(&mut seen[leg.station], true))
    }

    /// The rate into each leg, when the flow enters at `rate`. A leg with a fixed output passes on that, whatever comes.
    pub async fn inflows(&self, rate: f64, outputs: &[Option<f64>], meter: &Meter) -> Result<Vec<f64>> {
        let (mut entries, mut shares, mut exits) = (vec![0.0; self.legs.len()], Vec::new(), Vec::new());
        self.entry.iter().for_each(|&(to, share)| entries[to] += rate * share);
        for (from, leg) in self.legs.iter().enumerate() {
            let output = outputs.get(from).copied().flatten();
            exits.push(if output.is_some() { 1.0 } else { leg.exit });
            for &(to, share) in &leg.onward {
                match output {
                    Some(output) => entries[to] += output * share,
                    None => shares.push((from, to, share)),
                }
            }
        }
        Ok(system(&shares, &exits).eliminate(meter).await?.visits(entries))
    }
}
