# Starts $jar with the caller's arguments. Both launchers end by reading this file.
java=${JAVA_HOME:+$JAVA_HOME/bin/}java
command -v "$java" >/dev/null || { echo "hornbeam: needs Java 17 or later; install it, or set JAVA_HOME" >&2; exit 4; }

# Java 17 reads arguments and file names in the locale's character set, which by default is ASCII.
case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in C | POSIX) export LC_ALL=C.UTF-8 ;; esac

terminal=false
[ ! -t 1 ] || terminal=true

# A server wants short pauses. A command wants a quick start and a small heap for as long as it needs no more.
# Large arrays skip the young generation, which would only copy them.
options="-XX:+UseSerialGC -Xms48m -Xmn24m -XX:PretenureSizeThreshold=256k -XX:-UsePerfData"
# It is also over before the optimising compiler has caught up, unless that inlines less and compiles each method only once.
options="$options -XX:+IgnoreUnrecognizedVMOptions -XX:Tier3DelayOn=1 -XX:Tier3DelayOff=0 -XX:FreqInlineSize=60"
options="$options -XX:InlineSmallCode=1000 -XX:PerMethodTrapLimit=0 -XX:PerBytecodeTrapLimit=0"
# Until then it runs code that keeps a profile, which is slow on several threads. So it keeps less, and optimises only the hottest.
options="$options -XX:+UnlockDiagnosticVMOptions -XX:-C1ProfileBranches -XX:-C1ProfileInlinedCalls"
options="$options -XX:Tier4InvocationThreshold=50000 -XX:Tier4MinInvocationThreshold=6000"
options="$options -XX:Tier4CompileThreshold=150000 -XX:Tier4BackEdgeThreshold=400000"
[ "${1:-}" != serve ] || options=""

# Large pages spare a join many misses, where Linux gives them on request.
pages=/sys/kernel/mm/transparent_hugepage/enabled
if [ -r $pages ] && read -r modes < $pages && [ "${modes#*\[madvise\]}" != "$modes" ]; then
    options="$options -XX:+UseTransparentHugePages"
fi

# Class-data sharing halves the start. The archive is made once, by a sample run, where the jar's folder is writable.
classes=${jar%.jar}.jsa
if [ -w "${jar%/*}" ] && { [ ! -f "$classes" ] || [ "$jar" -nt "$classes" ]; }; then
    {
        "$java" -XX:DumpLoadedClassList="$classes.$$.list" -cp "$jar" dev.hornbeam.server.cli.SampleRun &&
            "$java" -Xshare:dump -XX:SharedClassListFile="$classes.$$.list" -XX:SharedArchiveFile="$classes.$$" -cp "$jar"
    } </dev/null >/dev/null 2>&1 || true
    rm -f "$classes.$$.list"
    mv -f "$classes.$$" "$classes" 2>/dev/null || { rm -f "$classes"; : > "$classes"; }
fi

# HORNBEAM_JAVA_OPTS is split into words on purpose.
exec "$java" $options -XX:SharedArchiveFile="$classes" -Xshare:auto -Xlog:disable -Dhornbeam.terminal=$terminal \
    ${HORNBEAM_JAVA_OPTS:-} -cp "$jar" dev.hornbeam.server.cli.Main "$@"
