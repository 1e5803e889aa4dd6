//! The balance equations of a chain, from the arrows that are drawn and the shares that were solved for.

use sojourn_math::job::Meter;
use sojourn_model::report::diagram::{Edge, Layout, Node, View};
use sojourn_model::report::math::Math::*;
use sojourn_model::report::math::{Math, Worked};
use sojourn_model::report::{Measure, Solution};
use sojourn_model::scenario::Scenario;

use super::{Entry, Section};

const MOST_STATES: usize = 12;
/// Of a chain that has more than those.
const FIRST_STATES: usize = 5;
const MOST_TERMS: usize = 10;
const DIGITS: usize = 5;
/// A chain that takes longer is not solved again for the sake of its equations.
const MOST_WORK: f64 = 1e7;

pub(super) async fn section(scenario: &Scenario, solution: &Solution, meter: &Meter) -> Option<Section> {
    let mut scenario = scenario.clone();
    scenario.effort.most_work = MOST_WORK;
    let views = sojourn_core::diagram::of_scenario(&scenario, 25, meter).await.ok().filter(|_| solution.stable)?;
    let is_chain = |view: &&View| [Layout::Ladder, Layout::Lattice, Layout::Graph].contains(&view.layout);
    views.iter().filter(is_chain).find_map(|view| {
        let mut entries: Vec<Entry> =
            view.nodes.iter().filter_map(|node| equation(view, node)).take(MOST_STATES + 1).collect();
        let is_whole = entries.len() == view.nodes.len() && entries.len() <= MOST_STATES && view.folds.is_empty();
        entries.truncate(if is_whole { MOST_STATES } else { FIRST_STATES });
        let rule = match view.measure {
            Measure::Share => "Each state's share $π$ is what one step brings to it",
            _ => "With $π$ a state's share of time, the flow out of each state equals the flow into it",
        };
        let rest = if is_whole { "" } else { " These are some of the equations." };
        let paragraphs =
            vec![vec![Words(format!("{}.", view.title))], Worked::prose(&format!("{rule}, and $Σᵢπᵢ = 1$.{rest}"))];
        (!entries.is_empty()).then_some(Section { heading: "Balance equations", paragraphs, entries })
    })
}

/// Nothing for a state that is also entered from a part of the chain that is not drawn.
fn equation(view: &View, node: &Node) -> Option<Entry> {
    let (share, is_stepped) = (node.probability?, view.measure == Measure::Share);
    let edges = || {
        view.edges.iter().chain(&view.undrawn).filter(|edge| edge.value > 0.0 && (is_stepped || edge.from != edge.to))
    };
    let source =
        |edge: &Edge| view.nodes.iter().find(|other| other.id == edge.from).filter(|other| other.probability.is_some());
    let entering: Vec<(&Edge, &Node)> =
        edges().filter(|edge| edge.to == node.id).map(|edge| Some((edge, source(edge)?))).collect::<Option<_>>()?;
    let leaving: Vec<&Edge> = edges().filter(|edge| edge.from == node.id && !is_stepped).collect();
    let flow = share * if is_stepped { 1.0 } else { leaving.iter().map(|edge| edge.value).sum() };
    let inflow: f64 = entering.iter().map(|(edge, from)| edge.value * from.probability.unwrap_or(0.0)).sum();
    if (inflow - flow).abs() > 1e-6 * flow || entering.is_empty() || entering.len() > MOST_TERMS {
        return None;
    }
    let side = |is_symbolic: bool| {
        let rate = |edge: &Edge| if is_symbolic { symbol(edge) } else { Math::number(edge.value, DIGITS) };
        let times = |rate: Math, node: &Node| match (is_symbolic, rate) {
            (true, Number(_, 1.0)) => share_of(node),
            (false, Number(_, 1.0)) => Math::number(node.probability.unwrap_or(0.0), DIGITS),
            (true, rate) => Row(vec![as_factor(rate), Sign('·'), share_of(node)]),
            (false, rate) => {
                Row(vec![as_factor(rate), Sign('×'), Math::number(node.probability.unwrap_or(0.0), DIGITS)])
            }
        };
        let out = if is_stepped { Math::number(1.0, 1) } else { sum(leaving.iter().map(|edge| rate(edge)).collect()) };
        Row(vec![
            times(out, node),
            Sign('='),
            sum(entering.iter().map(|(edge, from)| times(rate(edge), from)).collect()),
        ])
    };
    let worked = Worked {
        formula: Some(side(true)),
        numbers: Some(Row(vec![Sign('⇒'), side(false)])),
        result: (!is_stepped).then(|| Row(vec![Sign('='), Math::number(flow, DIGITS - 1).unfenced()])),
        ..Worked::default()
    };
    Some(Entry { title: format!("State {}", node.label), worked, figure: None })
}

fn sum(terms: Vec<Math>) -> Math {
    let parts: Vec<Math> = terms.into_iter().flat_map(|term| [Sign('+'), term]).skip(1).collect();
    if parts.is_empty() { Math::number(0.0, 1) } else { Math::row(parts) }
}

fn as_factor(rate: Math) -> Math {
    match &rate {
        Row(parts) if parts.iter().any(|part| matches!(part, Sign('+' | '−'))) => rate.fenced(),
        _ => rate,
    }
}

fn share_of(node: &Node) -> Math {
    let name =
        node.label.parse().map_or_else(|_| Words(node.label.clone()), |number| Number(node.label.clone(), number));
    Letter('π').with_scripts([Some(name), None])
}

/// An arrow's label, which may be a user's expression. One that is only a rounded number gives way to the number.
fn symbol(edge: &Edge) -> Math {
    let text = &edge.label.text;
    let letters: Vec<char> = text.replace('-', "−").replace('*', "·").chars().collect();
    let is_in_name = |letter: &char| letter.is_alphanumeric() || *letter == '_';
    let quoted = |run: &[char]| {
        let (start, run) = run.split_at(run.iter().position(|letter| !letter.is_ascii_digit()).unwrap_or(run.len()));
        let (start, name): (String, String) = (start.iter().collect(), run.iter().collect());
        let digits = name.trim_start_matches(|letter: char| !letter.is_ascii_digit());
        match run.iter().filter(|letter| letter.is_ascii_alphabetic() || **letter == '_').count() {
            2.. => format!("{start}\"{name}\""),
            _ if digits.is_empty() => start + &name,
            _ => format!("{start}{}_{digits}", &name[..name.len() - digits.len()]),
        }
    };
    let notation: String = letters.chunk_by(|a, b| is_in_name(a) == is_in_name(b)).map(quoted).collect();
    let is_symbolic = text.contains(char::is_alphabetic) && !text.contains(['…', '"']) && letters.len() < 60;
    is_symbolic.then(|| Math::read(&notation)).flatten().unwrap_or_else(|| Math::number(edge.value, DIGITS))
}
