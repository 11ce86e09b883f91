"""No text is cut or lies over another: in any view, at any size, and in the corners."""

import pytest

NAMES = "names=Loading%20dock%20north,K%C3%BChlraum,A,Stairwell%20(third%20floor),Roof,Lab%202"
WEAK = "fading=rayleigh&gains=1e-5,1e-5,1e-5,1e-5,1e-5,5e-12,5e-12"
CORNERS = {
    "first visit": "sched=nsnr&j=1&n=5&m=1",
    "many notes": "preset=fig2&others=all&method=closed_form&sched=optimal&target=500&n=3"
    "&laws=rice:10,rayleigh,nakagami:2",
    "many users": "n=64&sched=order-et&sa=1,3,5,8,13,21,34,55&energy=9000&pins=snr:1",
    "a map": f"sched=order-et&harvester=piecewise&distances=3,6,8,11,13,18&{NAMES}&slot=40",
    "infeasible": f"sched=order-et&sa=1-3&{WEAK}&knowledge=0.5&slot=2",
    "tiny numbers": "n=2&noise=30&p=1e-6&sched=snr&j=1&gains=1e-16,1e-3&slot=10000",
    "held": "n=12&held=sched=snr;n=20;m=1;p=2;noise=-60/sched=order-et;n=4/sched=nsnr;n=12;j=1",
}
VIEWS = [
    "view=explore", "view=choose", "view=slots", "view=theory", "view=compare&fig=3",
    "view=compare&fig=4", "view=compare&fig=5", "view=compare&fig=sweep&points=5",
]  # fmt: skip
EVERYWHERE = "many users", "a map", "tiny numbers"
SCREENS = {
    "laptop": {"query": "v=1", "size": (1366, 768)},
    "projector": {"query": "v=1&present=1", "size": (1280, 720)},
    "phone": {"query": "v=1", "size": (390, 844), "phone": True},
}


@pytest.mark.parametrize("screen", SCREENS)
def test_every_view_in_every_corner(visit, screen):
    user, found = visit(**SCREENS[screen]), {}
    for corner, link in CORNERS.items():
        for view in VIEWS if corner in EVERYWHERE else VIEWS[:3]:
            user.follow(f"{SCREENS[screen]['query']}&{link}&{view}")
            found[corner, view] = user.unreadable()
    assert {case: problems for case, problems in found.items() if problems} == {}


def test_the_check_sees_what_it_is_for(visit):
    user = visit(new_tab=True)
    user.page.add_style_tag(
        content="h1 { width: 5rem; overflow: hidden } #sentence { margin-bottom: -3rem }"
    )
    problems = user.unreadable()
    assert "cut: SWIPT Explorer" in problems
    assert any(problem.startswith("overlap: Against serving") for problem in problems)
