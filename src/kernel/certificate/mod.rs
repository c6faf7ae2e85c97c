//! The certificate file, as `docs/certificates.md` describes it.
//!
//! Reading decides nothing: whatever terms and steps come out, the kernel checks those, and the
//! statement that is reported is printed from them.

mod read;
mod write;

pub(crate) use write::write_certificate;

use super::{Inference, Proof, Sign};
use crate::term::{Relation, Terms};

const HEADER: &str = "taulaw certificate";
const VERSION: &str = "1";

const SIGNS: [(&str, Sign); 3] = [("=", Sign::Equal), ("~", Sign::Silently), ("<", Sign::Below)];

pub(super) const INFERENCES: [(&str, Inference); 14] = [
    ("chain", Inference::Chain),
    ("prefix", Inference::Prefix),
    ("sum", Inference::Sum),
    ("silent", Inference::Silent),
    ("congruence", Inference::Congruence),
    ("unfold", Inference::Unfold),
    ("expand", Inference::Expand),
    ("tidy", Inference::Tidy),
    ("regroup", Inference::Regroup),
    ("scope", Inference::Scope),
    ("rules", Inference::Rules),
    ("fair", Inference::Fair),
    ("unique", Inference::Unique),
    ("also", Inference::Also),
];

/// A proof, with all that it mentions.
#[derive(Clone, Debug)]
pub(crate) struct Certificate {
    pub relation: Relation,
    pub terms: Terms,
    pub proof: Proof,
}
