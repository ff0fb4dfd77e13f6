# Read by the launchers: builds $jar, with the Maven options in $selection, when it is missing or older than its sources.
lock=$root/.build.lock

stale() {
    [ ! -f "$jar" ] || [ -n "$(find "$root/pom.xml" "$root"/*/pom.xml "$root"/*/src/main -newer "$jar" 2>/dev/null)" ]
}

if [ -d "$lock" ] || stale; then
    # One launcher builds, and the others wait for it. A lock whose owner has died is taken over.
    until mkdir "$lock" 2>/dev/null; do
        [ -d "$lock" ] || [ -w "$root" ] || { echo "hornbeam: cannot build, since $root is not writable" >&2; exit 4; }
        sleep 1
        kill -0 "$(cat "$lock/pid" 2>/dev/null)" 2>/dev/null || rm -rf "$lock"
    done
    echo $$ > "$lock/pid"
    trap 'rm -rf "$lock"' EXIT
    if stale; then
        echo "hornbeam: building ${jar#"$root"/}, which is missing or older than its sources" >&2
        # The parser generator talks even when all is well.
        log=$(cd "$root" && mvn --batch-mode -Djansi.noreset=true --quiet -Dquick -Dmaven.test.skip $selection -am package </dev/null 2>&1) ||
            { printf '%s\n' "$log" >&2; exit 4; }
        touch "$jar"
    fi
    rm -rf "$lock"
    trap - EXIT
fi
