//! Which of a sample's fields an output reads. That decides what is solved, and which of the
//! problem's features the output depends on.

use crate::model::inputs::Needs;
use crate::model::scales::Scope;
use crate::problem::Site;

#[derive(Clone, Copy, PartialEq)]
pub enum Reads {
    /// Heads, and discharges through whole boundaries. A cell that hides a thin seam gets these
    /// right, though not the flux within it.
    Heads,
    /// The flux at a point, or the paths of the water.
    Speeds,
    /// Sums of pollutant, to which its faintest tails add nothing.
    Amounts,
    /// The concentration at points, or its course at a site.
    Concentration(Option<Site>),
}

impl Reads {
    pub fn transport(self) -> bool {
        match self {
            Self::Heads | Self::Speeds => false,
            Self::Amounts | Self::Concentration(_) => true,
        }
    }

    pub fn add_to(self, needs: &mut Needs) {
        needs.transport |= self.transport();
        match self {
            Self::Heads | Self::Amounts => {}
            Self::Speeds => needs.tracking = true,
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
            Scope::Speeds => self != Self::Heads,
            Scope::Own | Scope::Front => false,
        }
    }
}
