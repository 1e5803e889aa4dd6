//! State diagrams as structure. The page computes pixels from it; DOT and TikZ render it too.

mod dot;
pub mod fold;
mod free;
mod ladder;
mod layers;
mod plane;
mod tikz;

pub use free::SPACING;
pub use ladder::Step;
pub use plane::{Pane, Plane};
use serde_json::{Value, json};
pub use tikz::escaped;

use super::{Measure, number_value};

/// One diagram.
#[derive(Clone, Debug)]
pub struct View {
    pub layout: Layout,
    pub title: String,
    /// The scenario's title, which is a user's text.
    pub subject: Option<String>,
    /// Whether the values of the edges are rates or probabilities.
    pub measure: Measure,
    /// How many columns and rows one cell of a lattice takes, where its states are split.
    pub grain: usize,
    pub nodes: Vec<Node>,
    /// An end of an edge may be a fold.
    pub edges: Vec<Edge>,
    /// Edges that are left out to keep the drawing readable.
    pub undrawn: Vec<Edge>,
    /// The ids of the nodes in which the chain may start.
    pub start: Vec<String>,
    pub regions: Vec<Region>,
    pub folds: Vec<Fold>,
    /// Named blocks of rates, row by row.
    pub matrices: Vec<(&'static str, Vec<Vec<f64>>)>,
    /// Named lines through points of time and amount.
    pub curves: Vec<(&'static str, Vec<[f64; 2]>)>,
}

/// How a diagram's nodes are arranged.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    Ladder,
    Lattice,
    HeatMap,
    Topology,
    /// Its `at` is on a finer grid, with neighbours about [`SPACING`] apart.
    Graph,
    /// A topology of the user's stations, on the same grid.
    Network,
}

impl Layout {
    /// Whether the nodes have the user's names, and places that the user can change.
    pub fn is_free(self) -> bool {
        matches!(self, Self::Graph | Self::Network)
    }
}

/// A state or a station.
#[derive(Clone, Debug)]
pub struct Node {
    /// The state's coordinates, so that a simulation can light it.
    pub id: String,
    pub label: String,
    /// Column and row.
    pub at: [usize; 2],
    pub probability: Option<f64>,
    pub role: Option<&'static str>,
    /// The state's balance equation, in symbols.
    pub balance: Option<String>,
}

/// A transition or a route.
#[derive(Clone, Debug)]
pub struct Edge {
    pub from: String,
    pub to: String,
    pub value: f64,
    pub label: Label,
    pub role: Option<&'static str>,
}

impl Edge {
    pub fn new(from: String, to: String, value: f64, label: Label) -> Self {
        Self { from, to, value, label, role: None }
    }
}

const SUBSCRIPTS: [(char, char); 13] = [
    ('0', '₀'),
    ('1', '₁'),
    ('2', '₂'),
    ('3', '₃'),
    ('4', '₄'),
    ('5', '₅'),
    ('6', '₆'),
    ('7', '₇'),
    ('8', '₈'),
    ('9', '₉'),
    ('+', '₊'),
    ('-', '₋'),
    ('k', 'ₖ'),
];

pub fn subscript(index: impl ToString) -> String {
    index.to_string().chars().filter_map(|c| SUBSCRIPTS.iter().find(|pair| pair.0 == c)).map(|pair| pair.1).collect()
}

/// A label in plain text and in TeX's mathematics mode. Neither may hold a user's text unescaped.
#[derive(Clone, Debug)]
pub struct Label {
    pub text: String,
    pub tex: String,
}

impl Label {
    /// A formula of numerals, brackets and the Greek letters of queueing.
    pub fn formula(text: String) -> Self {
        let spelt = [
            ('λ', "lambda"),
            ('μ', "mu"),
            ('θ', "theta"),
            ('σ', "sigma"),
            ('α', "alpha"),
            ('τ', "tau"),
            ('β', "beta"),
            ('·', "cdot"),
            ('×', "times"),
            ('…', "dots"),
            ('≈', "approx"),
        ];
        let spell = |c: char| match spelt.iter().find(|pair| pair.0 == c) {
            Some((_, command)) => format!(r"\{command} "),
            None => super::math::script_in_tex(c).unwrap_or_else(|| match c {
                '−' => "-".into(),
                _ if c.is_ascii() => c.to_string(),
                _ => format!(r"\mbox{{{}}}", tikz::escaped(&c.to_string())),
            }),
        };
        let tex = text.chars().map(spell).collect::<String>().replace("}_{", "").replace("}^{", "").replace(" _", "_");
        Self { tex: tex.split_whitespace().collect::<Vec<_>>().join(" "), text }
    }

    /// Any text of a user's, such as `2·repair_rate`.
    pub fn expression(text: String) -> Self {
        let is_symbol = |c: char| c.is_ascii_digit() || "+-/().,λμθσβ·×…≈−⁰¹²³⁴⁵⁶⁷⁸⁹⁻".contains(c);
        let letters: Vec<char> = text.chars().collect();
        let set = |run: &[char]| match run.iter().collect::<String>() {
            symbols if is_symbol(run[0]) => Self::formula(symbols).tex,
            letter if letter.len() == 1 && run[0].is_ascii_alphabetic() => letter,
            words => format!(r"\mbox{{{}}}", tikz::escaped(&words)),
        };
        let tex = letters.chunk_by(|a, b| is_symbol(*a) == is_symbol(*b)).map(set).collect::<Vec<_>>().join(" ");
        Self { text, tex }
    }

    /// Plain words, perhaps after one Greek letter, as in `μ each`.
    pub fn mixed(text: &str) -> Self {
        let (symbol, words) = text.split_at(text.find(|c: char| c.is_ascii()).unwrap_or(text.len()));
        let tex = Self::formula(symbol.into()).tex + &format!(r"\mbox{{{}}}", tikz::escaped(words));
        Self { text: text.into(), tex }
    }
}

/// A named run of columns, or some nodes within them.
#[derive(Clone, Debug)]
pub struct Region {
    pub role: &'static str,
    pub label: String,
    pub columns: [usize; 2],
    /// Empty for all the nodes of the columns.
    pub members: Vec<String>,
}

impl Region {
    pub fn new(role: &'static str, label: &str, columns: [usize; 2]) -> Self {
        Self { role, label: label.into(), columns, members: Vec::new() }
    }

    fn holds(&self, node: &Node) -> bool {
        if self.members.is_empty() {
            (self.columns[0]..=self.columns[1]).contains(&node.at[0])
        } else {
            self.members.contains(&node.id)
        }
    }
}

/// States that are drawn as `···`.
#[derive(Clone, Debug)]
pub struct Fold {
    pub id: String,
    pub at: [usize; 2],
    pub first: u64,
    /// `None` if the states go on without end.
    pub last: Option<u64>,
    pub probability: Option<f64>,
    /// Its name, where `first` and `last` are not the states' own.
    pub label: Option<String>,
}

impl Fold {
    pub fn holds(&self, state: u64) -> bool {
        self.first <= state && self.last.is_none_or(|last| state <= last)
    }
}

impl View {
    /// Words in braces, here and in the labels of nodes and regions, are filled in by [`Self::reworded`].
    pub fn new(layout: Layout, title: &str) -> Self {
        let (nodes, edges, undrawn, start, regions, folds, matrices) = Default::default();
        Self {
            layout,
            title: title.into(),
            subject: None,
            measure: Measure::Rate,
            grain: 1,
            nodes,
            edges,
            undrawn,
            start,
            regions,
            folds,
            matrices,
            curves: Vec::new(),
        }
    }

    pub fn reworded(mut self, words: &super::Words) -> Self {
        // The names of a graph's nodes are the user's.
        let is_ours = !self.layout.is_free();
        let labels = self.nodes.iter_mut().filter(|_| is_ours).map(|node| &mut node.label);
        for text in labels.chain(self.regions.iter_mut().map(|region| &mut region.label)).chain([&mut self.title]) {
            *text = words.fill(text);
        }
        self
    }

    /// Edges that touch a fold are listed with that fold, so that every edge of the view joins two nodes.
    pub fn to_value(&self) -> Value {
        let touches = |edge: &Edge, fold: &Fold| edge.from == fold.id || edge.to == fold.id;
        let edges = |keep: &dyn Fn(&Edge) -> bool| -> Value {
            let write = |Edge { from, to, value, label, role }: &Edge| {
                let label = json!({ "text": label.text, "tex": label.tex });
                present(json!({ "from": from, "to": to, "value": number_value(*value), "label": label, "role": role }))
            };
            self.edges.iter().filter(|edge| keep(edge)).map(write).collect()
        };
        let nodes = self.nodes.iter().map(|Node { id, label, at, probability, role, balance }| {
            present(json!({ "id": id, "label": label, "at": at, "probability": probability, "role": role, "balance": balance }))
        });
        let regions = self.regions.iter().map(|region @ Region { role, label, columns, .. }| {
            let inside = self.nodes.iter().filter(|node| region.holds(node));
            json!({ "role": role, "label": label, "columns": columns, "nodes": inside.map(|node| node.id.as_str()).collect::<Value>() })
        });
        let folds = self.folds.iter().map(|fold| {
            let last = number_value(fold.last.map_or(f64::INFINITY, |last| last as f64));
            let edges = edges(&|edge| touches(edge, fold));
            present(json!({ "id": fold.id, "at": fold.at, "first": fold.first, "last": last, "label": fold.label, "probability": fold.probability, "edges": edges }))
        });
        let matrices = self.matrices.iter().map(|(name, rows)| json!({ "name": name, "rows": rows }));
        present(json!({
            "type": (["ladder", "lattice", "heatmap", "topology", "graph", "topology"][self.layout as usize]),
            "values": if self.measure == Measure::Share { "probabilities" } else { "rates" },
            "title": self.title,
            "grain": (self.grain > 1).then_some(self.grain),
            "nodes": nodes.collect::<Value>(),
            "edges": edges(&|edge| !self.folds.iter().any(|fold| touches(edge, fold))),
            "start": (!self.start.is_empty()).then_some(&self.start),
            "regions": regions.collect::<Value>(),
            "folds": folds.collect::<Value>(),
            "matrices": (!self.matrices.is_empty()).then(|| matrices.collect::<Value>()),
            "curves": (!self.curves.is_empty()).then(|| self.curves.iter().map(|(name, points)| json!({ "name": name, "points": points })).collect::<Value>()),
        }))
    }

    /// The title for a drawing that stands alone.
    fn heading(&self) -> String {
        self.subject.iter().chain([&self.title]).map(String::as_str).collect::<Vec<_>>().join(" – ")
    }

    /// How dark to shade a node, from 0 to 1: its probability against the largest drawn.
    fn shade(&self, node: &Node) -> f64 {
        let least = if self.layout == Layout::Network { 1.0 } else { f64::MIN_POSITIVE };
        let most = self.nodes.iter().filter_map(|node| node.probability).fold(least, f64::max);
        node.probability.unwrap_or(0.0) / most
    }
}

/// Flow out equals flow in, as in `(λ + μ₁₂)·π(1;1) = λ·π(0) + μ₂·π(2;2)`.
pub fn balance<'a>(id: &str, edges: impl Iterator<Item = &'a Edge> + Clone) -> String {
    let flow = |rate: String, id: &str| {
        if rate.contains(" + ") { format!("({rate})·π({id})") } else { format!("{rate}·π({id})") }
    };
    let out: Vec<&str> = edges.clone().filter(|edge| edge.from == id).map(|edge| edge.label.text.as_str()).collect();
    let into: Vec<String> =
        edges.filter(|edge| edge.to == id).map(|edge| flow(edge.label.text.clone(), &edge.from)).collect();
    format!("{} = {}", flow(out.join(" + "), id), if into.is_empty() { "0".into() } else { into.join(" + ") })
}

/// A symbol with a factor before it, as in `3μ`.
pub fn times(count: f64, symbol: &str) -> String {
    use super::text::{numeral, rounded};
    if count == 1.0 {
        symbol.into()
    } else {
        numeral(rounded(count, if count.fract() == 0.0 { 15 } else { 4 })) + symbol
    }
}

/// An object without its absent members.
fn present(mut object: Value) -> Value {
    if let Some(members) = object.as_object_mut() {
        members.retain(|_, member| !member.is_null());
    }
    object
}
