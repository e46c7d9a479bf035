"""Each line is a small paper. `@` parts its displays, and text in «» stands between them."""

import re

import pytest

PROVED = r"""
\sin^2\theta + \cos^2\theta = 1
\sin 2x = 2\sin x\cos x
\cos m(\phi - \phi') = \cos m\phi\cos m\phi' + \sin m\phi\sin m\phi'
\sin^{-1} x + \cos^{-1} x = \frac\pi2
\tan\frac{x}{2} = \frac{\sin x}{1+\cos x}
\sin{x}^2 + \cos{x}^2 = \sin x^2 + \cos x^2
e^{j\theta} = \cos\theta + j\sin\theta
\frac{1}{2\pi i}\cdot 2\pi i = 1/2\pi \times 2\pi
{a \over b} + {n \choose 1} = a/b + n
(2n+1)!! = \frac{(2n+1)!}{2^n n!}
(a)_n = \Gamma(a+n)/\Gamma(a)
|x|^2 + |y|^2 = |x + iy|^2
J_{\nu-1}(z) + J_{\nu+1}(z) = \frac{2\nu}{z}J_\nu(z)
J_n'(x) Y_n(x) - J'_n(x) Y_n(x) + J_n^\prime(x) = \tfrac12[J_{n-1}(x) - J_{n+1}(x)]
J_n(x) H_n^{(1)\prime}(x) - J_n'(x) H^{(1)}_n(x) = \frac{2i}{\pi x}
j_n(kr) {h_n^{(2)}}'(kr) - j_n'(kr) h^{(2)}_{n}(kr) = -\frac{i}{(kr)^2}
\hat J_n(x) \hat H_n^{(1)'}(x) - \hat J_n'(x) \hat H_n^{(1)}(x) = i
[kr\,j_n(kr)]' = kr\,j_{n-1}(kr) - n j_n(kr)
H_n^{(1)*}(x) = H_n^{(2)}(x)
J_n^2(x) + Y_n^2(x) = H_n^{(1)}(x) H_n^{(2)}(x)
x^2 J_\nu''(x) + x J_\nu'(x) + (x^2 - \nu^2) J_\nu(x) = 0
I_\nu(x) K_\nu'(x) - I_\nu'(x) K_\nu(x) = -1/x
\operatorname{Ai}(x)\operatorname{Bi}'(x) - \mathrm{Ai}'(x)\mathrm{Bi}(x) = 1/\pi
P_2(\cos\theta) = \tfrac12 (3\cos^2\theta - 1)
P_1^1(\cos\theta) = -\sin\theta
P_1^1(\cos\theta) = \sin\theta
(n-m+1) P_{n+1}^m(x) = (2n+1) x P_n^m(x) - (n+m) P_{n-1}^m(x)
Y_{10}(\theta,\phi) = \sqrt{\frac{3}{4\pi}}\cos\theta
\frac{d}{dx}\left[x^n J_n(x)\right] = x^n J_{n-1}(x)
\frac{d\, J_0(kr)}{d(kr)} = -J_1(kr)
\frac{dP_2(\cos\theta)}{d\cos\theta} = 3\cos\theta
\partial_x \partial_y (x^2 y) = \partial^2 (x^2 y)/\partial x\partial y
\left(\frac{d^2}{dx^2} + k^2\right) e^{ikx} = 0
\left(\frac1x\frac{d}{dx}\right)^2 \frac{\sin x}{x} = j_2(x)/x^2
\frac{d}{dx}(uv) = u\frac{dv}{dx} + v\frac{du}{dx}
\dv{x} \sin(kx) = k\cos(kx)
\pdv[2]{\sin(kx)}{x} = -k^2\sin kx
\left.\frac{d}{dx} J_0(x)\right|_{x=a} = -J_1(a)
\left[\frac{x^2}{2}\right]_0^a = \frac{a^2}{2}
\int_0^\infty e^{-at} J_0(kt)\,dt = \frac{1}{\sqrt{a^2+k^2}}
\int_{-1}^{1} P_n(x) P_l(x)\, dx = \frac{2}{2n+1}\delta_{nl}
\int_0^{2\pi} d\phi \int_0^\pi d\theta\, \sin\theta = 4\pi
\int_0^1\!\int_0^1 xy \,\mathrm{d}x\,\mathrm{d}y = \frac14
\int_1^a \frac{dx}{x} = \ln a
\int_0^1 x + 1 \, dx = \frac32
\int x J_0(x)\,dx = x J_1(x) + C
\int_0^{2\pi} e^{i(m-n)\phi} \dd{\phi} = 2\pi\delta_{m,n}
\int |Y_1^0(\theta,\phi)|^2 d\Omega = 1
\sum_{n=0}^\infty \frac{x^n}{n!} = e^x
\sum_{n=0}^\infty x^n = \frac{1}{1-x}, \qquad |x| < 1
\sum_{j=1}^{n} j = \frac{n(n+1)}{2}
e^{ikz} = \sum_{n=0}^\infty i^n (2n+1) j_n(kr) P_n(\cos\theta)
e^{ix\sin\phi} = \sum_{n=-\infty}^{\infty} J_n(x) e^{in\phi}
\lim_{x\to0}\frac{\sin x}{x} = 1
\lim_{r\to\infty} r\left(\frac{\partial}{\partial r} - ik\right) h_n^{(1)}(kr) = 0
j_1(x) = \frac x3 + O(x^3)
\frac{1}{1+x} = \frac1x + \mathcal{O}(x^{-2})
h_n^{(1)}(x) \sim (-i)^{n+1}\frac{e^{ix}}{x}, \quad x\to\infty
J_0(x) \approx \sqrt{\frac{2}{\pi x}}\cos\left(x - \frac\pi4\right) \qquad (x \to \infty)
\sin(a\pm b) = \sin a\cos b \pm \cos a\sin b
\frac{d}{d\phi}{\cos \atop \sin} m\phi = \mp m {\sin \atop \cos} m\phi
\frac{d}{d\phi}\begin{Bmatrix}\cos m\phi\\ \sin m\phi\end{Bmatrix} = m\left\{\begin{array}{c}-\sin m\phi\\ \cos m\phi\end{array}\right\}
|x| = \begin{cases} x & \text{if } x \ge 0 \\ -x & \text{otherwise}\end{cases}
\begin{pmatrix} 1 & a\\ 0 & 1\end{pmatrix}^{-1} = \begin{pmatrix} 1 & -a\\ 0 & 1\end{pmatrix}
\begin{vmatrix} J_n(x) & Y_n(x)\\ J_n'(x) & Y_n'(x)\end{vmatrix} = \frac{2}{\pi x}
\begin{pmatrix} 1 & 1 & 0\\ 0&0&0\end{pmatrix} = -\frac{1}{\sqrt3}
{}_2F_1(1,1;2;x) = -\frac{\ln(1-x)}{x}, \quad 0 < x < 1
\cos n\pi = (-1)^n, \quad n = 0, 1, 2, \dots
\psi(x+1) = \psi(x) + 1/x
\nabla\times\nabla\times\mathbf{A} = \nabla\nabla\cdot\mathbf{A} - \nabla^2\mathbf{A}
\nabla\cdot(\vec A\times\vec B) = \vec B\cdot\nabla\times\vec A - \vec A\cdot\nabla\times\vec B
\nabla(\phi\psi) = \phi\nabla\psi + \psi\nabla\phi
\curl\grad\psi = 0
\div(f\vb{A}) = f\div\vb{A} + (\vb A\vdot\grad) f
\mathbf a\times(\mathbf b\times\mathbf c) = \mathbf b(\mathbf a\cdot\mathbf c) - \mathbf c(\mathbf a\cdot\mathbf b)
\nabla e^{i\bm{k}\cdot\bm{r}} = i\bm{k}\,e^{i\bm{k}\cdot\bm{r}}
\nabla\mathbf r = \bar{\bar I}
\hat r\hat r + \hat\theta\hat\theta + \hat\phi\hat\phi = \overline{\mathbf I}
\mathbf e_r = \hat{\mathbf x}\sin\theta\cos\phi + \hat{\mathbf y}\sin\theta\sin\phi + \hat{\mathbf z}\cos\theta
\nabla^2\frac{1}{|\mathbf r-\mathbf r'|} = -4\pi\delta(\mathbf r-\mathbf r')
\nabla\frac1R = -\nabla'\frac1R «where $R = |\mathbf r-\mathbf r'|$.»
(\nabla^2 + k^2) g = -\delta^{(3)}(\mathbf r-\mathbf r') «where» g = \frac{e^{ikR}}{4\pi R}, \quad R = |\mathbf r-\mathbf r'|
(\nabla^2 + k^2) H_0^{(1)}(k\rho) = 0
\left(\frac{d^2}{dz^2} + k^2\right)\frac{i}{2k}e^{ik|z-z'|} = -\delta(z-z')
\psi_n(kr) = kr\,j_n(kr) @ \psi_n'(ka) = ka\,j_{n-1}(ka) - n j_n(ka)
c_n = \frac{2n+1}{n(n+1)} @ c_{n+1} - c_n = -\frac{2}{n(n+2)}
k^2 = \omega^2\mu\epsilon @ \frac{k^2}{\omega\mu} = \omega\epsilon
\mathcal L = \nabla^2 + k^2 @ \mathcal L\, e^{ikz} = 0
\mathbf M_n(k) = \nabla\times[\mathbf r j_n(kr) P_n(\cos\theta)] @ \nabla'\times\nabla'\times\mathbf M_n'(k) = k^2\mathbf M_n'(k)
\bar{\mathbf G}(\mathbf r,\mathbf r') = \left(\bar{\mathbf I} + \frac{\nabla\nabla}{k^2}\right)\frac{e^{ik|\mathbf r-\mathbf r'|}}{|\mathbf r-\mathbf r'|} @ \bar{\mathbf G}(\mathbf r,\mathbf r') = \bar{\mathbf G}^T(\mathbf r',\mathbf r)
«For $x > 0$,» \sqrt{x^2} = x
\ln(xy) = \ln x + \ln y «for $x, y > 0$.»
sin²θ + 1 = 1 + sin²θ
∇×∇ψ = 0
\ensuremath{\mathbf{A}}\cdot\mathit{x}\mathbf B = x\,\mathbf B\cdot\mathbf A
\sin[2](x) = 1 - \cos[2](x)
\sin(2n+1)\theta = \sin 2n\theta\cos\theta + \cos 2n\theta\sin\theta
\sum_{k=0}^\infty (-)^k\frac{x^k}{k!} = e^{-x}
\sum_{n=1}^{N} n = \frac{N(N+1)}{2}
\int_{u=0}^{2} u\,du = 2
\cos x = 1 - \frac{x^2}{2} + \frac{x^4}{24} - \cdots
\frac{1}{1+x} = \frac1x - \frac1{x^2} + \dots
\left.\frac{d|x-a|}{dx}\right|_{x=a+0} - \left.\frac{d|x-a|}{dx}\right|_{x=a^-} = 2
\sqrt{x^2} = x~~~(x > 0)
I_0'(x) = I_1(x)\ \ \ K_0'(x) = -K_1(x)
\cosh^2 x - \sinh^2 x = 1 \quad \text{(by Pythagoras)}
\cos n\pi = -1, \quad n \text{ odd}
\cos(-x) = \cos x \quad \forall x
J_{n+1}(x) N_n(x) - J_n(x) N_{n+1}(x) = \frac{2}{\pi x}
\psi_n'(x)\chi_n(x) - \psi_n(x)\chi_n'(x) = 1
Z_{n-1}(x) + Z_{n+1}(x) = \frac{2n}{x} Z_n(x)
W\{I_\nu(z), K_\nu(z)\} = -1/z
H_n^{(1,2)}(x) = J_n(x) \pm i Y_n(x)
\frac{dP_n}{d\theta} = -\sin\theta\,P_n'(\cos\theta)
\frac{\partial Y_{lm}}{\partial\phi} = i m Y_{lm}
c_n = 1/J_n(x) @ \operatorname{Im} c_n = 0
r_< r_> = r r'
\cos\gamma = \cos\theta\cos\theta' + \sin\theta\sin\theta'\cos(\phi-\phi') @ \hat r\cdot\hat r' = \cos\gamma
\nabla^2 e^{i\mathbf k\cdot\mathbf r} = -k^2 e^{i\mathbf k\cdot\mathbf r}
\mathbf k\cdot\mathbf r = k_x x + k_y y + k_z z
\nabla\cdot\frac{\hat r}{r^2} = 4\pi\delta^3(\mathbf r)
\nabla\frac{1}{|\mathbf x-\mathbf x'|} = -\nabla_{\mathbf x'}\frac{1}{|\mathbf x-\mathbf x'|}
\nabla_t^2 (x^2 + z^2) = 2
\nabla\otimes\mathbf r = \mathbb{1}
\operatorname{div}\operatorname{rot}\mathbf A = 0
\Delta(x^2 + y^2) = 4
\nabla\times\mathbf F = \begin{vmatrix}\hat x & \hat y & \hat z\\ \partial_x & \partial_y & \partial_z\\ F_x & F_y & F_z\end{vmatrix}
\nabla = \hat\rho\,\partial_\rho + \frac{\hat\phi}{\rho}\partial_\phi + \hat z\,\partial_z
\nabla e^{i(\mathbf k\mathbf r - \omega t)} = i\mathbf k\exp[i(\mathbf{kr} - \omega t)]
\sum_{n>0} \frac{1}{n^2} = \frac{\pi^2}{6}
\sum_{n\ne0} 2^{-|n|} = 2
\nabla = \frac{d}{dx}\hat x + \frac{d}{dy}\hat y + \frac{d}{dz}\hat z
\nabla\bar R = \bar{\bar I}
\frac{\partial r}{\partial z} = \frac zr
g(\mathbf r,\mathbf r') = \frac{\sin k|\mathbf r-\mathbf r'|}{|\mathbf r-\mathbf r'|} @ \lim_{R\to0} g = k
t^p = \frac{2a}{a+b} @ 2 - t^p = \frac{2b}{a+b}
\Gamma_L = \frac{Z_L-Z_0}{Z_L+Z_0} @ Z_L(1-\Gamma_L) = Z_0(1+\Gamma_L)
q_j = \sqrt{k_j^2-\beta^2} @ q_1^2 - q_2^2 = k_1^2 - k_2^2
k_{\perp l} = \sqrt{k_l^2 - k_\parallel^2} @ k_{\perp l}^2 + k_\parallel^2 = k_l^2
\frac{x}{2} \eqqcolon w @ 2w = x
\text{Outgoing:}\quad S_n(x) = x h_n^{(1)}(x) @ S_0(x) = -i e^{ix}
«The function $u_n(x) = x j_n(x)$ has» u_0'(x) = \cos x
"""
REFUTED = r"""
\sin^2 x - \cos^2 x = \cos 2x
(a+b)^2 = a^2 + b^2
J_{\nu-1}(z) - J_{\nu+1}(z) = \frac{2\nu}{z}J_\nu(z)
J_n(x) Y_n'(x) - J_n'(x) Y_n(x) = -\frac{2}{\pi x}
j_n(kr) y_n'(kr) - j_n'(kr) y_n(kr) = \frac{1}{kr}
x^2 J_\nu''(x) + x J_\nu'(x) + (x^2 + \nu^2) J_\nu(x) = 0
\int_0^\infty e^{-at} J_0(kt)\,dt = \frac{2}{\sqrt{a^2+k^2}}
\sum_{n=0}^\infty \frac{x^n}{n!} = e^{-x}
\lim_{x\to0}\frac{\sin x}{x} = 2
j_1(x) = \frac x2 + O(x^3)
\sin x \approx x - \frac{x^3}{3}, \quad x \to 0
\nabla\times\nabla\times\mathbf{A} = \nabla\nabla\cdot\mathbf{A} + \nabla^2\mathbf{A}
\nabla e^{i\bm{k}\cdot\bm{r}} = -i\bm{k}\,e^{i\bm{k}\cdot\bm{r}}
\nabla^2\frac{1}{|\mathbf r-\mathbf r'|} = 4\pi\delta(\mathbf r-\mathbf r')
(\nabla^2 + k^2) g = \delta(\mathbf r-\mathbf r') «where» g = \frac{e^{ikR}}{4\pi R}, \quad R = |\mathbf r-\mathbf r'|
\psi_n(x) = x j_n(x) @ \psi_n'(x) = x j_{n-1}(x) + n j_n(x)
\nabla\cdot\mathbf r = 2
\cos x = 1 - \frac{x^2}{2} + \frac{x^4}{12} - \cdots
J_{n+1}(x) N_n(x) - J_n(x) N_{n+1}(x) = -\frac{2}{\pi x}
\nabla\cdot\frac{\hat r}{r^2} = -4\pi\delta^3(\mathbf r)
\nabla = \hat\rho\,\partial_\rho - \frac{\hat\phi}{\rho}\partial_\phi + \hat z\,\partial_z
\cos n\pi = 1, \quad n \text{ odd}
l = n^2 + n «\section{Next}» P_l(-x) = P_l(x)
e^{ikd} = \cos kd - i\sin kd
J_n(ka) Y_n'(ka) - J_n'(ka) Y_n(ka) = \frac{1}{\pi ka}
\hat\theta = \hat\rho\cos\theta + \hat z\sin\theta
g(x) = \frac{1}{1-x} - \frac{1}{1+x} «which becomes» g(x) = \frac{2x}{x^2-1}
"""
# Each is right as its author means it, and false as an identity in the first reading.
NO_FAULT = r"""
J_n(ka) = 0
J_n(ka) Y_n(kb) - J_n(kb) Y_n(ka) = 0
n_1\sin\theta_1 = n_2\sin\theta_2
x^2 + y^2 = a^2
«The roots of» \tan x = x
P_\nu^m(\cos\theta_0) = 0
\sqrt{x^2} = x
\sin\theta = \sqrt{1-\cos^2\theta}
\cos p\pi = (-1)^p
\sqrt{x^2} = \pm x
\pi = 3.14159
\sin x/2 = \frac{\sin x}{2}
\frac{d}{dx} x\, e^x = e^x
\sum_n \frac{x^n}{n!} = e^x - 1
H_n(x) = J_n(x) - iY_n(x)
\operatorname{sinc}(x) = \frac{\sin\pi x}{\pi x} @ \operatorname{sinc}(1) = 0
\operatorname{sinc} x \cdot \pi x = \sin\pi x
\nabla^2\frac{1}{|\mathbf r-\mathbf r'|} = 0
«For large $x$,» \sqrt{x^2+1} = x
«For TE waves» R = \frac{a-b}{a+b} «and for TM waves» R = \frac{b-a}{a+b}
J_{-n}(x) = -J_n(x) \quad \text{for odd } n
\sin x = x + \cdots
\sin x = x \quad \foo
\sin^2 x + \cos^2 x = 1 \quad C
|e^{i\alpha}| = 1
J_{n-1} + J_{n+1} = \frac{2n}{x} J_n
\hbar\omega = \frac{(\hbar K)^2}{2M}
|b_o| = \sqrt{2 P Z}
\epsilon_1 + \epsilon_2 = \epsilon_1\epsilon_2
\sigma_x\sigma_y = -\sigma_y\sigma_x
\mathbf a\cdot\mathbf b = |\mathbf a||\mathbf b|\cos\theta
\delta_{ij}\delta_{jk} = \delta_{ik}
20\log 10 = 20
\int_0^a \rho J_0^2(k\rho)\,d\rho = \frac{a^2}{2} J_1^2(ka)
\int_0^1 x^\nu\,dx = 0
\mathbf k\times(\mathbf k\times\mathbf E_0) = -k^2\mathbf E_0
\mathbf r' = b\,\hat r'
\hat r = \hat x\cos\theta + \hat y\sin\theta
\nabla^2\ln r = 2\pi\delta(\mathbf r)
g(x) = e^{ikx} «The wave that comes in is» g(x) = e^{-ikx}
R = \frac{a-b}{a+b} «A short circuit gives» R = -1
c_n = J_n(x)/Y_n(x) «A thin wire has» c_0 = \frac{\pi}{2\ln x}
\sqrt{k^2-h^2} = i\sqrt{h^2-k^2}
\ln\frac{1}{1-z} = -\ln(1-z)
2\tfrac12 = \frac52
\sin x = 0 \Rightarrow \sin 2x = \sin x
\frac{d}{dx}\sin x\cos x = \cos^2 x
\int_0^1 dx\, x + x^3 = \frac34
\cos\alpha\, b = b\cos\alpha
\frac{d}{dr} r^2 = 0
J_0'(x) = -J_1(x) \; x > 0
\sin x = 0 \quad \text{(at a node)}
C^1 \coloneqq a b @ C^2 \coloneqq a/b
\int_0^{2\pi}\cos m\phi\cos n\phi\,d\phi = \begin{cases} 0 & m\ne n\\ \pi & m=n\ne0\\ 2\pi & m=n=0\end{cases}
\frac{\partial}{\partial u} = 2\frac{\partial}{\partial v}
w = x + y @ \lim_{w\to0} w x^{-1}(x+y)^{-1} = 0
L_n(x) \cdot 1 = \sum_{j=0}^n \binom nj \frac{(-x)^j}{j!} n!
"""
ASSUMED = r"""
\nabla\times\mathbf E = i\omega\mu\mathbf H
\nabla\cdot\mathbf B = 0
\nabla\times\mathbf a = 0
\nabla^2\phi = 0
\nabla^2\psi + k^2\psi = 0
\nabla(\epsilon\mu) = 0
\frac{\partial^2 u}{\partial t^2} = c^2\frac{\partial^2 u}{\partial x^2}
\frac{dy}{dx} = 0
\frac{d}{dr}(r R) = 0
\ddot x + \omega^2 x = 0
f''(x) + k^2 f(x) = 0
a_{n+1} = 2a_n
\nabla\times\nabla\times\mathbf E = -\nabla^2\mathbf E
\hat n\times\mathbf E = 0
\frac{1}{r}\frac{\partial (r E_\theta)}{\partial r} = i\omega\mu H_\phi
"""


def document(line):
    parts = re.split(r"«(.*?)»|@", line)
    return "\n".join(
        part if j % 2 else rf"\[ {part} \]" for j, part in enumerate(parts) if part and part.strip()
    )


def lines(table):
    return table.strip().splitlines()


def claims(report):
    found = [step for step in report if step.status != "defined"]
    return found or [report.steps[-1]]


@pytest.mark.parametrize("line", lines(PROVED))
def test_a_true_equation_is_proved(paper, line):
    for step in claims(paper(document(line)).run()):
        assert step.status == "proved", (step.reading, step.verdict)


@pytest.mark.parametrize("line", lines(REFUTED))
def test_a_slip_is_refuted(paper, line):
    (step,) = claims(paper(document(line)).run())
    assert step.status == "refuted", (step.reading, step.verdict)


@pytest.mark.parametrize("line", lines(NO_FAULT))
def test_what_may_be_meant_otherwise_is_not_refuted_nor_proved_without_a_word(paper, line):
    for step in claims(paper(document(line)).run()):
        assert step.status in ("undecided", "defined", "shown") or (step.verdict and step.verdict.notes), (
            step.reading,
            step.verdict,
        )


@pytest.mark.parametrize("line", lines(ASSUMED))
def test_a_law_is_assumed(paper, line):
    (step,) = paper(document(line)).run()
    assert step.status == "assumed", (step.reading, step.verdict)
