//! An explanation for a terminal, for LaTeX, and for the page.

use serde_json::{Value, json};
use sojourn_model::report::diagram::escaped;
use sojourn_model::report::math::Math;

use super::{Entry, Explanation, Section};

/// The page shows no more entries of one section. The LaTeX that it copies has them all.
const MOST_SHOWN: usize = 120;

fn as_text(prose: &[Math]) -> String {
    prose.iter().map(Math::to_text).collect::<String>().trim().into()
}

fn as_latex(prose: &[Math]) -> String {
    let part =
        |part: &Math| if let Math::Words(words) = part { escaped(words) } else { format!("${}$", part.to_latex()) };
    prose.iter().map(part).collect::<String>().trim().into()
}

fn as_value(prose: &[Math]) -> Value {
    prose
        .iter()
        .map(|part| if let Math::Words(words) = part { words.as_str().into() } else { part.to_mathml() })
        .collect()
}

impl Entry {
    /// With the metric as the page shows it.
    fn heading(&self) -> String {
        self.figure.as_ref().map_or(self.title.clone(), |figure| format!("{}: {}", self.title, figure.1))
    }
}

impl Explanation {
    /// Plain text, a formula on each line.
    pub fn to_text(&self) -> String {
        let mut lines = vec![self.title.clone(), self.method.clone()];
        for Section { heading, paragraphs, entries } in &self.sections {
            lines.extend([String::new(), (*heading).into()]);
            lines.extend(
                paragraphs.iter().filter(|prose| !prose.is_empty()).map(|prose| format!("  {}", as_text(prose))),
            );
            for (entry, number) in entries.iter().zip(1..) {
                lines.extend([String::new(), format!("  {number}. {}", entry.heading())]);
                let rest = [entry.worked.to_text(), as_text(&entry.worked.note)];
                lines.extend(rest.iter().filter(|line| !line.is_empty()).map(|line| format!("     {line}")));
            }
        }
        lines.iter().map(|line| line.replace(char::is_control, " ") + "\n").collect()
    }

    /// A part of a document, which needs `amsmath`.
    pub fn to_latex(&self) -> String {
        let mut lines = vec![format!(r"\subsection*{{{}}}", escaped(&self.title)), escaped(&self.method) + "."];
        for Section { heading, paragraphs, entries } in &self.sections {
            lines.extend([String::new(), format!(r"\subsubsection*{{{heading}}}")]);
            lines.extend(paragraphs.iter().map(|prose| as_latex(prose)));
            lines.extend(entries.first().map(|_| r"\begin{enumerate}".into()));
            for entry in entries {
                lines.push(format!(
                    r"\item \textbf{{{}.}} {}",
                    escaped(&entry.heading()),
                    as_latex(&entry.worked.note)
                ));
                // TeX breaks a formula into lines only where it is part of a paragraph.
                let is_long = entry.worked.to_text().chars().count() > 56;
                let [open, close] =
                    if is_long { [r"\begin{center}$\displaystyle", r"$\end{center}"] } else { [r"\[", r"\]"] };
                lines.push(format!("{open} {} {close}", entry.worked.to_latex()));
            }
            lines.extend(entries.first().map(|_| r"\end{enumerate}".into()));
        }
        lines.iter().map(|line| format!("{}\n", line.trim_end())).collect()
    }

    pub(crate) fn to_value(&self) -> Value {
        let entry = |Entry { title, worked, figure }: &Entry| {
            json!({
                "title": title,
                "math": worked.parts().map(Math::to_mathml).collect::<Value>(),
                "text": worked.to_text(),
                "note": as_value(&worked.note),
                "figure": figure.as_ref().map(|(path, text)| json!({ "path": path, "text": text })),
                "faulty": worked.is_faulty,
            })
        };
        let section = |Section { heading, paragraphs, entries }: &Section| {
            json!({
                "heading": heading,
                "paragraphs": paragraphs.iter().map(|prose| as_value(prose)).collect::<Value>(),
                "entries": entries.iter().take(MOST_SHOWN).map(entry).collect::<Value>(),
                "more": entries.len().saturating_sub(MOST_SHOWN),
            })
        };
        json!({ "sections": self.sections.iter().map(section).collect::<Value>(), "latex": self.to_latex() })
    }
}
