//! Two peaks in the distribution of the number present, with a valley between them that the queue seldom crosses.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::report::text::{numeral, share};
use sojourn_model::report::{Concern, Solution};

use super::rates::Rates;
use super::stationary::Stationary;

/// A valley counts if each peak is e to this power, some 20,000, times as likely.
const DEPTH: f64 = 10.0;
/// How far past the lists of factors the second peak is followed.
const SEARCHED: f64 = 1e5;

/// Says so if the exact means are averages over two regimes.
pub(super) async fn warn_of_two(
    rates: &Rates<'_>,
    distribution: &Stationary,
    solution: &mut Solution,
    meter: &Meter,
) -> Result<()> {
    let queue = rates.queue;
    let Some(listed) = queue.feedback_reach() else { return Ok(()) };
    // Each of these is a number present with the logarithm of its weight.
    let [mut here, mut calm, mut valley] = [(0.0_f64, 0.0_f64); 3];
    let mut congested = None::<(f64, f64)>;
    let last = queue.most_present().min(listed + SEARCHED);
    meter.spend(4 * listed as usize).await?;
    while here.0 < last {
        let ratio = rates.admitted(here.0) / rates.leaving(here.0 + 1.0);
        // Past the lists of factors the ratio never rises, so no further peak follows.
        if ratio == 0.0 || here.0 > listed && ratio <= 1.0 {
            break;
        }
        here = (here.0 + 1.0, here.1 + libm::log(ratio));
        match &mut congested {
            Some(peak) => *peak = if here.1 > peak.1 { here } else { *peak },
            None if calm.1.min(here.1) > valley.1 + DEPTH => congested = Some(here),
            None if here.1 > calm.1 && calm.1 <= valley.1 + DEPTH => (calm, valley) = (here, here),
            None => valley = if here.1 < valley.1 { here } else { valley },
        }
    }
    if let Some((congested, _)) = congested {
        let congested =
            format!("{}{}", numeral(congested), if congested == listed + SEARCHED { " or more" } else { "" });
        let text = format!(
            "The system is bistable: it stays for long with about {} present, or with about {congested}. The metrics are those of the long run, which spends {} of its time congested. A system that starts calm may look nothing like them for a long while.",
            numeral(calm.0),
            share(distribution.above_each(&[valley.0])[0]),
        );
        solution.note("bistable", true);
        solution.warn(Concern::Bistable, text);
    }
    Ok(())
}
