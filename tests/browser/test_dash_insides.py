"""What assets/js/dash.mjs and the app's factory rely on, which an upgrade of Dash may change."""

from playwright.sync_api import expect

from tests.cases import ROOT

MEND = "Dash has changed; mend assets/js/dash.mjs: "


def test_what_the_page_relies_on_in_dash(browser, server):
    with browser.new_page() as page:
        page.route("**/main.mjs*", lambda route: route.fulfill(content_type="text/javascript"))
        page.goto(server.url)
        config = "JSON.parse(document.getElementById('_dash-config')?.textContent ?? '{}')"
        assert page.evaluate(config).get("requests_pathname_prefix") == "/", MEND + "no prefix"
        modules = page.locator("script[type=module]")
        expect(modules, MEND + "main.mjs is not the only module loaded").to_have_count(1)
        expect(page.locator("script[src*=polyfill]"), "the polyfill is back").to_have_count(0)
        expect(page.locator("#toast"), MEND + "the layout is not drawn").to_be_attached()
        assert page.evaluate("typeof dash_clientside.set_props") == "function", MEND + "set_props"
        page.evaluate("""() => {
            document.querySelector('h1').textContent = 'Written directly';
            dash_clientside.set_props('markdown:symbols', {children: 'Set by Dash'});
        }""")
        card = page.locator("[id='markdown:symbols']")
        expect(card, MEND + "set_props has no effect").to_have_text("Set by Dash")
        expect(page.locator("h1"), MEND + "React redraws the page").to_have_text("Written directly")
        page.route("**/_dash-layout", lambda route: route.fulfill(status=500))
        page.reload()
        expect(page.locator("._dash-error"), MEND + "a failed layout is unmarked").to_be_attached()


def test_only_one_module_knows_dash():
    scripts = (ROOT / "assets").rglob("*js")
    knowing = [f.name for f in scripts if f.is_file() and "_dash" in f.read_text("utf-8")]
    assert knowing == ["dash.mjs"]
