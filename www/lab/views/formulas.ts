// TeX for the explanations. The build typesets it as MathML, and "inline:formulas" gives that.

export const FORMULAS = {
  darcy: String.raw`\begin{gathered} q = -\kappa \nabla u, \quad \nabla\cdot q = 0 \\ \partial_t \rho + \nabla\cdot(\rho q) = 0 \end{gathered}`,
  dispersion: String.raw`R\phi\,(\partial_t \rho + \lambda\rho) + \nabla\cdot(\rho q - \phi D \nabla\rho) = 0`,
  correction: String.raw`\mathrm{V}[Q_\ell - Q_{\ell-1}] \ll \mathrm{V}[Q_\ell]`,
  telescope: String.raw`\mathrm{E}[Q_L] = \mathrm{E}[Q_{0}] + \sum_{\ell} \mathrm{E}[Q_\ell - Q_{\ell-1}]`,
  error: String.raw`\mathrm{RMSE}^2 = \sum_\ell \frac{V_\ell}{N_\ell} + \mathrm{Bias}^2`,
  difference: String.raw`\mathrm{V}[\hat Q_a - \hat Q_b] = \mathrm{V}[\hat Q_a] + \mathrm{V}[\hat Q_b]`,
  law: String.raw`\mathrm{P}(Q \le x) = \mathrm{E}[\mathbf{1}(Q \le x)]`,
};
