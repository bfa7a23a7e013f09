//! Which of a sample's fields an output reads. That decides what is solved, and which of the
//! problem's features the output depends on.

use crate::model::inputs::Needs;
use crate::model::scales::Scope;
use crate::problem::Site;

#[derive(Clone, Copy, PartialEq)]
pub enum Reads {
    /// Heads and fluxes.
    Flow,
    /// The paths of the water.
    Paths,
    /// Sums of pollutant, to which its faintest tails add nothing.
    Amounts,
    /// The concentration at points, or its course at a site.
    Concentration(Option<Site>),
}

impl Reads {
    pub fn transport(self) -> bool {
        match self {
            Self::Flow | Self::Paths => false,
            Self::Amounts | Self::Concentration(_) => true,
        }
    }

    pub fn add_to(self, needs: &mut Needs) {
        needs.transport |= self.transport();
        match self {
            Self::Flow | Self::Amounts => {}
            Self::Paths => needs.tracking = true,
            Self::Concentration(site) => {
                needs.cutoff = false;
                needs.sites.extend(site.filter(|site| !needs.sites.contains(site)));
            }
        }
    }

    /// Whether it depends on a feature that another has named.
    pub fn depends_on(self, scope: Scope) -> bool {
        match scope {
            Scope::All => true,
            Scope::Transport | Scope::TimeStep => self.transport(),
            Scope::Speeds => self != Self::Flow,
            Scope::Own => false,
        }
    }
}
