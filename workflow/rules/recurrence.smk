rule mark_complete:
    input:
        build.stamp("mark_complete"),
        build.tables("declustered"),
    output:
        build.tables("periods completeness"),
        build.receipt("mark_complete"),
    log:
        build.log("mark_complete"),
    benchmark:
        build.benchmark("mark_complete")
    threads: 1
    resources:
        mem_mb=memory,
    script:
        "../../scripts/mark_complete.py"


rule weigh_events:
    input:
        build.stamp("weigh_events"),
        build.tables("periods completeness"),
    output:
        build.tables("n_star"),
        build.receipt("weigh_events"),
    log:
        build.log("weigh_events"),
    benchmark:
        build.benchmark("weigh_events")
    threads: 1
    resources:
        mem_mb=memory,
    script:
        "../../scripts/weigh_events.py"


rule fit_recurrence:
    input:
        build.stamp("fit_recurrence"),
        build.tables("periods n_star"),
    output:
        build.tables("bins fits rates rate_branches"),
        build.receipt("fit_recurrence"),
    log:
        build.log("fit_recurrence"),
    benchmark:
        build.benchmark("fit_recurrence")
    threads: 1
    resources:
        mem_mb=memory,
    script:
        "../../scripts/fit_recurrence.py"


rule diagnose_fits:
    input:
        build.stamp("diagnose_fits"),
        build.tables("declustered periods bins"),
    output:
        build.tables("proposed_completeness bin_checks diagnostics"),
        build.path("recurrence/proposed_completeness.yaml"),
        build.receipt("diagnose_fits"),
    log:
        build.log("diagnose_fits"),
    benchmark:
        build.benchmark("diagnose_fits")
    threads: 1
    resources:
        mem_mb=memory,
    script:
        "../../scripts/diagnose_fits.py"


rule vary_fits:
    input:
        build.stamp("vary_fits"),
        build.tables("declustered periods"),
    output:
        build.tables("sensitivity"),
        build.receipt("vary_fits"),
    log:
        build.log("vary_fits"),
    benchmark:
        build.benchmark("vary_fits")
    threads: 1
    resources:
        mem_mb=memory,
    script:
        "../../scripts/vary_fits.py"


rule completeness:
    input:
        build.target("completeness", "recurrence", build.tables("completeness ledger")),


rule n_star:
    input:
        build.target("n_star", "recurrence", build.tables("n_star ledger")),


rule recurrence:
    input:
        build.target("recurrence", "recurrence", build.tables("bins fits rates ledger")),


rule diagnostics:
    input:
        build.target("diagnostics", "recurrence", rules.diagnose_fits.output),


rule sensitivity:
    input:
        build.target("sensitivity", "recurrence", rules.vary_fits.output),
