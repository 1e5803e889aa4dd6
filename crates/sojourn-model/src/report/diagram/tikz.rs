//! A view as a TikZ picture that needs no library.

use super::{Layout, SPACING, View};
use crate::report::math::script_in_tex;

const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma \
                     tau upsilon phi chi psi omega";

/// From Α on. Those that look like Latin letters have no command.
const CAPITALS: &str =
    r"A B \Gamma \Delta E Z H \Theta I K \Lambda M N \Xi O \Pi P P \Sigma T \Upsilon \Phi X \Psi \Omega";
/// The line of LaTeX's `article` class, in centimetres.
const LINE: f64 = 12.1;

/// Text that TeX sets as it stands.
pub fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '%' | '&' | '$' | '#' | '_' | '{' | '}' => format!(r"\{c}"),
        '\\' => r"\textbackslash{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '<' | '>' | '|' => format!("${c}$"),
        'α'..='ω' if c != 'ο' => {
            format!(r"$\{}$", GREEK.split(' ').nth(c as usize - 'α' as usize).unwrap_or_default())
        }
        'Α'..='Ω' => {
            format!(r"$\mathrm{{{}}}$", CAPITALS.split(' ').nth(c as usize - 'Α' as usize).unwrap_or_default())
        }
        // Keyboards and fonts give these look-alikes.
        '\u{2126}' => escaped("Ω"),
        '\u{2206}' => escaped("Δ"),
        '\u{b5}' => escaped("μ"),
        'ο' => "o".into(),
        'ϕ' => r"$\phi$".into(),
        'ϵ' => r"$\epsilon$".into(),
        '→' => r"$\to$".into(),
        '−' => "$-$".into(),
        '∞' => r"$\infty$".into(),
        '≥' => r"$\ge$".into(),
        '≤' => r"$\le$".into(),
        '≈' => r"$\approx$".into(),
        c if c.is_control() => " ".into(),
        c => script_in_tex(c).map_or(c.to_string(), |script| format!("${{}}{script}$")),
    };
    text.chars().map(escape).collect()
}

impl View {
    pub fn to_tikz(&self) -> String {
        let (pitch, shape, bend) = match self.layout {
            Layout::Ladder => (1.7, "circle, minimum size=9mm, inner sep=1pt", "bend left=35"),
            Layout::Lattice => (3.2, "rounded corners, minimum height=7mm, font=\\small", "bend left=14"),
            Layout::HeatMap => (2.8, "minimum width=27mm, minimum height=17mm, font=\\scriptsize", ""),
            Layout::Topology => (4.0, "rounded corners, minimum height=9mm", ""),
            Layout::Graph => (3.0 / SPACING, "rounded corners=4mm, minimum size=9mm", "bend left=18"),
            Layout::Network => (3.6 / SPACING, "rounded corners=1mm, minimum height=8mm", "bend left=12"),
        };
        let row_pitch = if self.layout.is_free() { pitch } else { 1.8 };
        // An id may be a user's text, so a node is named by its place in the list.
        let ids: Vec<&String> =
            self.nodes.iter().map(|node| &node.id).chain(self.folds.iter().map(|fold| &fold.id)).collect();
        let name = |id: &String| format!("s{}", ids.iter().position(|known| *known == id).unwrap_or(0));
        let mut lines = vec![format!("% {}", escaped(&self.heading()))];
        for region in self.regions.iter().filter(|region| region.members.is_empty()) {
            let (left, right) = (region.columns[0] as f64 - 0.4, region.columns[1] as f64 + 0.4);
            let bottom = 0.6 + self.nodes.iter().map(|node| node.at[1]).max().unwrap_or(0) as f64;
            lines.push(format!(
                r"\fill[orange!10, rounded corners] ({left:.1},-{bottom:.1}) rectangle ({right:.1},0.85);"
            ));
            let label = escaped(&region.label);
            lines.push(format!(r"\node[anchor=north west, font=\scriptsize] at ({left:.1},0.85) {{{label}}};"));
        }
        for node in &self.nodes {
            let ([column, row], id, label) = (node.at, name(&node.id), escaped(&node.label));
            let shade = 40.0 * self.shade(node);
            if self.regions.iter().any(|region| region.members.contains(&node.id)) {
                lines.push(format!(r"\fill[orange!10] ({column},-{row}) circle[radius=9mm];"));
            }
            let ring = if [Some("absorbing"), Some("bottleneck")].contains(&node.role) { ", double" } else { "" };
            let start = if self.start.contains(&node.id) { r", label={[font=\scriptsize]below:start}" } else { "" };
            lines.push(format!(
                r"\node[draw, {shape}, fill=blue!{shade:.0}{ring}{start}] ({id}) at ({column},-{row}) {{{label}}};"
            ));
        }
        for fold in &self.folds {
            lines.push(format!(
                r"\node[{shape}] ({}) at ({},-{}) {{$\cdots$}};",
                name(&fold.id),
                fold.at[0],
                fold.at[1]
            ));
        }
        for edge in &self.edges {
            let (from, to) = (name(&edge.from), name(&edge.to));
            let (bend, dashes) =
                (if from == to { "loop above" } else { bend }, if edge.role.is_some() { ", dashed" } else { "" });
            lines.push(format!(
                r"\draw[->{dashes}] ({from}) to[{bend}] node[auto, font=\small] {{${}$}} ({to});",
                edge.label.tex
            ));
        }
        // Curves stand in a box below the nodes.
        let [right, top] = [0, 1].map(|axis| {
            self.curves.iter().flat_map(|curve| &curve.1).fold(f64::MIN_POSITIVE, |most, at| at[axis].max(most))
        });
        lines.extend(
            (!self.curves.is_empty())
                .then(|| r"\draw[<->] (0,-1) node[above] {data} |- (2.1,-4) node[right] {time};".into()),
        );
        for (name, points) in &self.curves {
            let path: Vec<String> = points
                .iter()
                .map(|at| format!("({:.3},{:.3})", 2.0 * at[0] / right, 2.8 * at[1] / top - 4.0))
                .collect();
            lines.push(format!(
                r"\draw[thick] {} node[midway, sloped, above, font=\small] {{{name}}};",
                path.join(" -- ")
            ));
        }
        // A wide picture shrinks to the line. Its type shrinks less, so that it stays legible.
        let columns = self.nodes.iter().map(|node| node.at[0]).chain(self.folds.iter().map(|fold| fold.at[0]));
        let longest = self.nodes.iter().map(|node| node.label.chars().count()).max().unwrap_or(0) as f64;
        let span = (columns.clone().max().unwrap_or(0) - columns.min().unwrap_or(0)) as f64;
        let width = pitch * span + (0.25 * longest + 0.6).max(if self.layout == Layout::HeatMap { 2.8 } else { 1.5 });
        let (scale, mut body) = (((100.0 * LINE / width).floor() / 100.0).clamp(0.01, 1.0), lines.join("\n  "));
        if scale < 0.7 && self.layout == Layout::Ladder {
            body = body.replace(r"font=\small", r"font=\large").replace(r"font=\scriptsize", r"font=\large");
        }
        let scaling = if scale < 1.0 { format!(", scale={scale}, transform shape") } else { String::new() };
        format!(
            "\\begin{{tikzpicture}}[x={pitch}cm, y={row_pitch}cm, >=stealth{scaling}]\n  {body}\n\\end{{tikzpicture}}\n"
        )
    }
}
