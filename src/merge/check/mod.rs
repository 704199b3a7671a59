//! Finds what is wrong with a merge's parsed result, and names the chunks to blame.
//!
//! The rule behind all checks is that every word keeps its context: whatever holds in the result
//! held in the base, or a side made it so. None objects to a flaw that a side had by itself.

mod blanks;
mod brackets;
mod containers;
mod contradictions;
mod draft;
mod intent;
mod labels;
mod names;
mod owners;
mod peers;
mod tables;

pub use draft::{Draft, Fault};

/// How closely a result is checked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scrutiny {
    /// Only for what is plainly wrong. A clean line merge is given the benefit of the doubt.
    PlainFaults,
    /// Also for any node or word that the sides did not intend.
    Full,
}

type Check = fn(&Draft<'_>) -> Vec<Fault>;

/// Checks that run together.
struct Stage {
    checks: &'static [Check],
    /// Whether a fault counts only if it is there whichever side the conflicts are settled for.
    /// What goes wrong beside a conflict is for whoever resolves it.
    in_every_draft: bool,
    scrutiny: Scrutiny,
}

/// The general checks wait until the specific ones pass, because the same fault would trip them
/// too and they would blame more chunks for it.
const STAGES: [Stage; 6] = [
    // Layout that spoils an edit goes before anything is blamed.
    Stage::of_context(&[blanks::spoilt_by_layout]),
    Stage::of_contradictions(&[
        // No id, label, key or attribute stands more often than on a side.
        names::repeated_keys,
        names::repeated_attributes,
        // A side's new row fits its table's columns as well as it did on that side.
        tables::misfit_rows,
        // An edit that was live on its side is live in the result.
        contradictions::commented_edits,
        // No heading, title or short block was added once by each side.
        names::repeated_siblings,
    ]),
    // There is no more markup without a partner than on a side.
    Stage::of_contradictions(&[contradictions::unbalanced]),
    Stage::of_context(&[
        // New text has the section, the line of code or the block that it was written for.
        owners::orphans,
        // A label that was defined on its side is defined in the result.
        labels::undefined,
        // New text lies in the containers that its side or the other gave it.
        containers::of_new_text,
        // A new item or heading matches those around it as it did on its side.
        peers::uneven_lists,
        peers::stray_items,
        peers::misplaced_headings,
        // Line ends and indentation that count are as a side has them.
        blanks::altered,
        // Brackets that both sides have balanced are balanced.
        brackets::unbalanced,
    ]),
    // Text that both sides kept lies in the containers that they gave it.
    Stage::of_context(&[containers::of_kept_text]),
    Stage {
        // Each node starts and ends where its author had it, and no word is lost or made of two.
        checks: &[intent::structure, intent::words],
        in_every_draft: false,
        scrutiny: Scrutiny::Full,
    },
];

/// The faults of the first stage that has some to act on, or else all that were found.
pub fn faults(drafts: &[Draft<'_>], scrutiny: Scrutiny) -> Vec<Fault> {
    let mut beyond_remedy = Vec::new();
    for stage in &STAGES {
        if stage.scrutiny == Scrutiny::Full && scrutiny == Scrutiny::PlainFaults {
            continue;
        }
        let found = stage.run(drafts);
        if found.iter().any(|fault| fault.has_remedy(drafts[0].chunks)) {
            return found;
        }
        beyond_remedy.extend(found);
    }
    beyond_remedy
}

impl Stage {
    const fn of_context(checks: &'static [Check]) -> Stage {
        Stage {
            checks,
            in_every_draft: true,
            scrutiny: Scrutiny::PlainFaults,
        }
    }

    const fn of_contradictions(checks: &'static [Check]) -> Stage {
        Stage {
            in_every_draft: false,
            ..Stage::of_context(checks)
        }
    }

    fn run(&self, drafts: &[Draft<'_>]) -> Vec<Fault> {
        let mut faults = Vec::new();
        for check in self.checks {
            let found = check(&drafts[0]);
            match drafts.get(1) {
                None => faults.extend(found),
                Some(_) if self.in_every_draft && found.is_empty() => {}
                Some(other) => {
                    let in_other = check(other);
                    let suspects = [suspects(&found), suspects(&in_other)];
                    faults.extend(self.weighed(other, found, &suspects[1]));
                    faults.extend(self.weighed(other, in_other, &suspects[0]));
                }
            }
        }
        faults
    }

    /// What is left of one draft's faults, given the chunks that the other draft's faults blame.
    ///
    /// A fault that only one way of settling the conflicts brings about spares undisputed edits.
    fn weighed(&self, draft: &Draft<'_>, mut faults: Vec<Fault>, in_other: &[usize]) -> Vec<Fault> {
        faults.retain_mut(|fault| {
            if fault
                .suspects()
                .any(|chunk| in_other.binary_search(&chunk).is_ok())
            {
                return true;
            }
            let chunks = &mut fault.chunks;
            chunks.retain(|&chunk| !draft.chunks[chunk].is_undisputed(draft.versions));
            !self.in_every_draft
        });
        faults
    }
}

/// The chunks that some faults blame, in order.
fn suspects(faults: &[Fault]) -> Vec<usize> {
    let mut blamed: Vec<usize> = faults.iter().flat_map(Fault::suspects).collect();
    blamed.sort_unstable();
    blamed
}
