"""TeX for the tables, in the collected form in which they are evaluated."""

from .families import ErlangLaw, Law

_SNR_SUM = (
    r"\sum_{T \not\ni n} (-1)^{|T|-N+j} \binom{|T|}{N-j}\, M_{n,T}[g], \quad"
    r" M_{n,T}[g] = \int_0^\infty g(h)\, \frac{f(h/\Omega_n)}{\Omega_n}"
    r" \prod_{t \in T} [1 - F(h/\Omega_t)]\, dh"
)
_NSNR_SUM = (
    r"\binom{N-1}{j-1} \sum_{l=0}^{j-1} (-1)^l \binom{j-1}{l}\, M_{n,T}[g], \quad"
    r" T = N-j+l \text{ users with the mean gain } \Omega_n"
)

_ERLANG_WEIGHTS = (
    r"\prod_{t \in T} \sum_{i<m} \frac{(\lambda_t h)^i}{i!}, \quad"
    r" w_s = \frac{a_s\, \lambda_n^m\, \Gamma(m+s)}{\Gamma(m)\, \zeta^{m+s}}, \quad"
    r" \zeta = \lambda_n + \sum_{t \in T} \lambda_t"
)
_ERLANG_RATE = (
    r"M_{n,T}[\ln(\bar\gamma h)] = \sum_s w_s \left[\psi(m+s) + \ln(\bar\gamma/\zeta)\right]"
)
_ERLANG_GAIN = r"M_{n,T}[h] = \sum_s w_s\, (m+s)/\zeta"

_RAYLEIGH_RATE = (
    r"M_{n,T}[\ln(1 + \bar\gamma h)] = \frac{\lambda_n}{\zeta}\,"
    r" e^{\zeta/\bar\gamma}\, \mathrm{E}_1(\zeta/\bar\gamma)"
)
_WEIBULL_RATE = (
    r"M_{n,T}[\ln(\bar\gamma h)] ="
    r" \frac{\lambda_n^k}{\zeta} [\ln\bar\gamma - (\ln\zeta + \mathrm{C})/k]"
)
_WEIBULL_GAIN = (
    r"M_{n,T}[h] = \lambda_n^k\, \Gamma(1 + 1/k)\, \zeta^{-1-1/k}, \quad"
    r" \zeta = \lambda_n^k + \sum_{t \in T} \lambda_t^k"
)


def table_formulas(law: Law, normalised: bool) -> dict[str, str]:
    """Return a law's formulas by their captions, for N-SNR if ``normalised`` and else for SNR."""
    tables = "V and VI" if normalised else "III and IV"
    caption = f"Tables {tables}: the mean of g(h), counted when user n has order j"
    formulas = {caption: _NSNR_SUM if normalised else _SNR_SUM}
    if isinstance(law, ErlangLaw):
        formulas["Weights, with aₛ the coefficient of hˢ in the product"] = _ERLANG_WEIGHTS
        formulas["Rate term, at high SNR"] = _ERLANG_RATE
        formulas["Energy term"] = _ERLANG_GAIN
    elif law.exact_rates:
        formulas["Rate term, exact for Rayleigh"] = _RAYLEIGH_RATE
        formulas["Energy term, with k = 1"] = _WEIBULL_GAIN
    else:
        formulas["Rate term, at high SNR"] = _WEIBULL_RATE
        formulas[f"Energy term, with k = {law.shape:.4g}"] = _WEIBULL_GAIN
    return formulas
