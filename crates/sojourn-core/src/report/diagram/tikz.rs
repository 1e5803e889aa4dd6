//! A view as a TikZ picture that needs no library.

use super::{Layout, View};

/// Text that TeX sets as it stands.
pub(super) fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '%' | '&' | '$' | '#' | '_' | '{' | '}' => format!(r"\{c}"),
        '\\' => r"\textbackslash{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '<' | '>' | '|' => format!("${c}$"),
        '∞' => r"$\infty$".into(),
        '₀'..='₋' => format!("${{}}{}$", super::Label::formula(c.into()).tex),
        c if c.is_control() => " ".into(),
        c => c.to_string(),
    };
    text.chars().map(escape).collect()
}

impl View {
    pub(crate) fn to_tikz(&self) -> String {
        let (pitch, shape, bend) = match self.layout {
            Layout::Ladder => (1.7, "circle, minimum size=9mm, inner sep=1pt", "bend left=35"),
            Layout::Lattice => (3.2, "rounded corners, minimum height=7mm, font=\\small", "bend left=14"),
            Layout::HeatMap => (2.8, "minimum width=27mm, minimum height=17mm, font=\\scriptsize", ""),
            Layout::Topology => (4.0, "rounded corners, minimum height=9mm", ""),
        };
        // Ids are made by the core, but TikZ reads a dot in a name as an anchor.
        let name = |id: &str| format!("s{}", id.replace(|c: char| !c.is_ascii_alphanumeric(), "x"));
        let mut lines = vec![format!("% {}", escaped(&self.heading()))];
        for region in &self.regions {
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
            lines.push(format!(r"\node[draw, {shape}, fill=blue!{shade:.0}] ({id}) at ({column},-{row}) {{{label}}};"));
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
        format!(
            "\\begin{{tikzpicture}}[x={pitch}cm, y=1.8cm, >=stealth]\n  {}\n\\end{{tikzpicture}}\n",
            lines.join("\n  ")
        )
    }
}
