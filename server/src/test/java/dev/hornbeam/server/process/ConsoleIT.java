package dev.hornbeam.server.process;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hornbeam.language.testing.Installed;
import dev.hornbeam.server.cli.Eventually;
import dev.hornbeam.server.cli.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

/** Drives the console in headless Chromium. {@code -Dscreenshots=FOLDER} keeps a picture of each view. */
@Tag("slow")
class ConsoleIT {
    private static final String SCRIPT = "<script>document.title='ran'</script>";

    private static final String RUN = Keys.chord(Keys.CONTROL, Keys.ENTER);
    private static final String SAVE = Keys.chord(Keys.CONTROL, "s");
    private static ChromeDriver browser;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() {
        ChromeOptions options = new ChromeOptions()
                .setBinary(Installed.program("chromium", Stream.empty()).toFile())
                .addArguments(
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--window-size=1280,900");
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        browser = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(Installed.program("chromedriver", Stream.empty())
                                .toFile())
                        .build(),
                options);
    }

    @AfterAll
    static void stop() {
        if (browser != null) {
            browser.quit();
        }
    }

    @Test
    void aFileBecomesATableAndARowOpensItsProof() throws IOException {
        try (TestServer server = new TestServer("--token-file", Files.writeString(folder.resolve("token"), "s3cret"))) {
            browser.get(server.url());
            shows("#message", "needs a token");
            find("#token").sendKeys("s3cret", Keys.ENTER);
            shows("#tables", "employee");
            find("#file")
                    .sendKeys(Files.writeString(
                                    folder.resolve("Link.csv"),
                                    "From;To;Id\na;b;9007199254740993\nb;" + SCRIPT + ";2\n")
                            .toString());
            shows("#upload", "Load Link.csv");
            keep("upload");
            find("#upload-go").click();
            shows("#message", "delimiter semicolon");
            shows("#rows", "9007199254740993");
            type("#rules-name", "links");
            type("#rules", "path(X, Y) :- link(X, Y, _).\npath(X, Y) :- path(X, Z), lnik(Z, Y, _).", SAVE);
            shows("#message", "did you mean link");
            shows(".mistake", "lnik");
            keep("mistake");
            type("#rules", "path(X, Y) :- link(X, Y, _).\npath(X, Y) :- path(X, Z), link(Z, Y, _).", SAVE);
            shows("#message", "Saved the rule set links");
            type("#query", "?- path(a, Y), Y != b. % far", RUN);
            shows("#status", "1 row in");
            shows("#row-0", SCRIPT);
            find("#row-0").click();
            shows("#proof", "links:2");
            assertThat(find("#proof").getText()).contains("link(a, b, 9007199254740993)", "<script>", "stored");
            assertThat(browser.findElements(By.cssSelector("body script"))).isEmpty();
            assertThat(browser.getTitle()).isEqualTo("Hornbeam");
        }
    }

    @Test
    void eachExampleShowsItsView() throws IOException {
        try (TestServer server = new TestServer()) {
            browser.get(server.url());
            shows("#rows", "handbook");
            List<String> expected = List.of(
                    "#rows handbook",
                    "#proof subgroup(storage, platform)",
                    "#proof in_group(hal, finance)",
                    "#graph-caption Drag to pan",
                    "#rows 1735",
                    "#passes After left-recursion",
                    "#rows reaches",
                    ".mistake reprots_to");
            assertThat(browser.findElements(By.cssSelector("#examples button"))).hasSameSizeAs(expected);
            for (int i = 0; i < expected.size(); i++) {
                find("#examples li:nth-child(" + (i + 1) + ") button").sendKeys(Keys.ENTER);
                shows(expected.get(i).split(" ", 2)[0], expected.get(i).split(" ", 2)[1]);
                keep("example-" + i);
            }
            find("#theme").click();
            find("#examples button").click();
            shows("#rows", "handbook");
            find("#tab-rows").sendKeys(Keys.ARROW_LEFT);
            shows("#plan", "strategy");
            shows(".costs", "can_open(");
            keep("dark");
        }
    }

    @Test
    void aLargeAnswerMakesFewElementsAndARunawayIsCancelled() {
        try (TestServer server = new TestServer()) {
            server.http()
                    .send("PUT", "/v1/rules/numbers", "n(1). n(Y) :- n(X), X < 100000, Y = X + 1.")
                    .ok();
            browser.get(server.url());
            shows("#rows", "handbook");
            type("#query", "SELECT * FROM n ORDER BY 1", RUN);
            shows("#status", "100,000 rows in");
            find(".grid").sendKeys(Keys.END);
            shows("#row-99999", "100000");
            assertThat(browser.findElements(By.cssSelector(".grid tbody tr"))).hasSize(100);
            find(".grid th button").click();
            find(".grid th button").click();
            shows("#row-0", "100000");
            find("#next-page").click();
            shows("#row-100", "99900");
            type("#query", "n(A), n(B), A + B < 0", RUN);
            Eventually.holds("it runs", () -> server.runningQueries() == 1);
            shows("#status", " rows, ");
            find("#query .cm-content").sendKeys(Keys.ESCAPE);
            shows("#message", "Cancelled");
            Eventually.holds("it stops", () -> server.runningQueries() == 0);
        }
    }

    @Test
    void unsavedRulesAreRunAndSharedAndNeverOverwriteOthersUnasked() throws IOException {
        try (TestServer server = new TestServer()) {
            server.http().send("PUT", "/v1/rules/mine", "near(stored).").ok();
            browser.get(server.url());
            shows("#rows", "handbook");
            find("#rule-sets li:last-child button").click();
            shows("#rules", "near(stored)");
            type("#rules", "near(Y) :- roa");
            shows(".cm-tooltip-autocomplete", "src, dst, km");
            keep("completion");
            type("#rules", "near(Y) :- road(oslo, Y, _).");
            for (String question : List.of("SELECT * FROM near", "?- near(Y).")) {
                type("#query", question, RUN);
                shows("#rows", "trondheim");
                assertThat(find("#rows").getText()).doesNotContain("stored");
            }
            find("#share").click();
            shows("#message", "link");
            String link = browser.getCurrentUrl();
            type("#rules-name", "demo");
            find("#save").click();
            answerDialog("called demo already", false);
            shows("#message", "Nothing was saved");
            assertThat(server.http().get("/v1/rules/demo").body()).contains("reports_to");

            browser.switchTo().newWindow(org.openqa.selenium.WindowType.TAB).get(link);
            shows("#rows", "trondheim");
            shows("#history", "near(Y)");
            find("#save").click();
            answerDialog("called mine already", true);
            shows("#message", "Saved");
            server.http().send("PUT", "/v1/rules/mine", "near(newer).").ok();
            find("#save").click();
            answerDialog("changed since you opened it", false);
            shows("#message", "Nothing was saved");
        }
    }

    @Test
    void aLiveAnswerFollowsCommitsAndAGraphExpands() throws IOException {
        try (TestServer server = new TestServer()) {
            server.http()
                    .sql("CREATE TABLE tree AS SELECT i / 3 AS parent, i AS child FROM generate_series(1, 999) AS s(i)")
                    .ok();
            browser.get(server.url());
            shows("#rows", "handbook");
            type("#query", "?- tree(1, Child).", RUN);
            shows("#status", "3 rows in");
            find("#live").click();
            shows("#status", "live as of");
            server.http().sql("UPDATE tree SET child = 7777 WHERE child = 4").ok();
            shows("#rows", "7777");
            assertThat(find(".grid tbody").getText().lines().map(String::strip))
                    .containsExactlyInAnyOrder("3", "5", "7777");
            find("#live").click();

            type("#query", "?- tree(Parent, Child).", RUN);
            shows("#status", "999 rows in");
            find("#tab-graph").click();
            shows("#graph-caption", "40 of 999");
            find("#graph-find").sendKeys("300", Keys.ENTER);
            shows("#graph-caption", "44 of 999");
            keep("expanded");
            browser.manage().window().setSize(new org.openqa.selenium.Dimension(420, 1300));
            find("#tab-rows").click();
            keep("narrow");
            assertThat(browser.executeScript("return document.documentElement.scrollWidth <= innerWidth"))
                    .isEqualTo(true);
            browser.manage().window().setSize(new org.openqa.selenium.Dimension(1280, 900));
        }
    }

    @Test
    void aLiveAnswerKeepsItsOrderAndALateErrorIsNamed() {
        try (TestServer server = new TestServer()) {
            server.http()
                    .sql("CREATE TABLE score AS SELECT i AS points FROM generate_series(1, 50000) AS s(i)")
                    .ok();
            browser.get(server.url());
            shows("#rows", "handbook");
            type("#query", "SELECT points, 1 / (points - 49999) FROM score", RUN);
            shows("#message", "division by zero");
            type("#query", "SELECT points FROM score ORDER BY points DESC LIMIT 2", RUN);
            shows("#status", "2 rows in");
            find("#live").click();
            shows("#status", "live as of");
            server.http().sql("INSERT INTO score VALUES (77777)").ok();
            shows("#row-0", "77777");
            shows("#row-1", "50000");
        }
    }

    @Test
    void eachChosenFileIsTakenForWhatItIsAndStoredRulesStayCurrent() throws IOException {
        try (TestServer server = new TestServer()) {
            browser.get(server.url());
            shows("#rows", "handbook");
            find("#file")
                    .sendKeys(String.join(
                            "\n",
                            Files.writeString(folder.resolve("one.csv"), "a\n1\n")
                                    .toString(),
                            Files.writeString(
                                            folder.resolve("two.sql"),
                                            "CREATE TABLE two (b INT); INSERT INTO two VALUES (2);")
                                    .toString(),
                            Files.writeString(folder.resolve("both.dl"), "both(X) :- one(X) ; two(X).")
                                    .toString()));
            shows("#upload", "Load one.csv");
            find("#upload-go").click();
            answerDialog("two.sql", true);
            shows("#message", "two(b: integer)");
            shows("#rules", "both(X)");
            find("#save").click();
            shows("#message", "Saved the rule set both");
            server.http().send("PUT", "/v1/rules/both", "both(elsewhere).").ok();
            type("#query", "?- both(X).", RUN);
            shows("#message", "changed elsewhere");
            shows("#rules", "both(elsewhere)");
            shows("#rows", "elsewhere");
        }
    }

    private static WebElement find(String selector) {
        return browser.findElement(By.cssSelector(selector));
    }

    /** Replaces the text of a field or an editor. */
    private static void type(String selector, CharSequence... keys) {
        WebElement field = browser.findElements(By.cssSelector(selector + " .cm-content")).stream()
                .findFirst()
                .orElseGet(() -> find(selector));
        field.sendKeys(Keys.chord(Keys.CONTROL, "a"), Keys.DELETE);
        field.sendKeys(keys);
    }

    private static void answerDialog(String question, boolean yes) {
        Eventually.holds("it asks", () -> {
            try {
                return browser.switchTo().alert().getText().contains(question);
            } catch (org.openqa.selenium.NoAlertPresentException notYet) {
                return false;
            }
        });
        if (yes) {
            browser.switchTo().alert().accept();
        } else {
            browser.switchTo().alert().dismiss();
        }
    }

    private static void shows(String selector, String text) {
        Eventually.holds(
                selector + " shows " + text,
                () -> String.valueOf(browser.executeScript(
                                "const found = document.querySelector(arguments[0]); return found?.checkVisibility() ? found.textContent : ''",
                                selector))
                        .contains(text));
    }

    private static void keep(String name) throws IOException {
        if (System.getProperty("screenshots") != null) {
            Files.write(
                    Path.of(System.getProperty("screenshots"), name + ".png"),
                    browser.getScreenshotAs(OutputType.BYTES));
        }
    }
}
