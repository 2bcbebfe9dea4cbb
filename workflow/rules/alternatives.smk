# The steps from magnitudes to grids again, for each of `catalog.alternatives`.

from seisrate.paths import slug

ALTERNATIVE = RESULTS / "alternatives/{alternative}"
ALTERNATIVES = {slug(choice.name): choice for choice in study.other_choices}
ALTERNATIVE_GRIDS = expand(ALTERNATIVE / "grids/cells.parquet", alternative=ALTERNATIVES) if study.grids else []


def derived_if_adopted(wildcards):
    """Return the derived relations, if this alternative uses them."""
    adopts_derived = "derived" in ALTERNATIVES[wildcards.alternative].magnitudes.relations
    return RESULTS / "relations/derived.csv" if adopts_derived else []


def uniform_catalog(wildcards):
    """Return the alternative's own magnitudes, or the study's if they are the same."""
    has_own = f"convert_alternative.{wildcards.alternative}" in build.stamps
    return (RESULTS / "alternatives" / wildcards.alternative if has_own else RESULTS) / "catalog/uniform.parquet"


rule convert_alternative:
    """Give each event its moment magnitude under other relations."""
    input:
        stamp=lambda wildcards: build.stamp(f"convert_alternative.{wildcards.alternative}"),
        culled=RESULTS / "catalog/culled.parquet",
        event_measures=RESULTS / "catalog/event_measures.parquet",
        derived=derived_if_adopted,
    output:
        uniform=ALTERNATIVE / "catalog/uniform.parquet",
        conversions=ALTERNATIVE / "catalog/conversions.parquet",
        unsized=ALTERNATIVE / "catalog/unsized.parquet",
        receipt=RESULTS / "provenance/convert_alternative.{alternative}.json",
    log:
        LOGS / "convert_alternative.{alternative}.log",
    benchmark:
        LOGS / "convert_alternative.{alternative}.benchmark.tsv"
    threads: 1
    resources:
        mem_mb=memory,
    script:
        "../../scripts/convert_alternative.py"


rule decluster_alternative:
    """Decluster an alternative's catalog."""
    input:
        stamp=lambda wildcards: build.stamp(f"decluster_alternative.{wildcards.alternative}"),
        uniform=uniform_catalog,
    output:
        declustered=ALTERNATIVE / "catalog/declustered.parquet",
        receipt=RESULTS / "provenance/decluster_alternative.{alternative}.json",
    log:
        LOGS / "decluster_alternative.{alternative}.log",
    benchmark:
        LOGS / "decluster_alternative.{alternative}.benchmark.tsv"
    threads: 1
    resources:
        mem_mb=memory,
    script:
        "../../scripts/decluster_alternative.py"


rule fit_alternative:
    """Count, weigh and fit an alternative's mainshocks."""
    input:
        stamp=lambda wildcards: build.stamp(f"fit_alternative.{wildcards.alternative}"),
        declustered=ALTERNATIVE / "catalog/declustered.parquet",
    output:
        periods=ALTERNATIVE / "recurrence/periods.parquet",
        completeness=ALTERNATIVE / "recurrence/completeness.parquet",
        n_star=ALTERNATIVE / "recurrence/n_star.parquet",
        bins=ALTERNATIVE / "recurrence/bins.parquet",
        fits=ALTERNATIVE / "recurrence/fits.parquet",
        rates=ALTERNATIVE / "recurrence/rates.parquet",
        rate_branches=ALTERNATIVE / "recurrence/rate_branches.parquet",
        receipt=RESULTS / "provenance/fit_alternative.{alternative}.json",
    log:
        LOGS / "fit_alternative.{alternative}.log",
    benchmark:
        LOGS / "fit_alternative.{alternative}.benchmark.tsv"
    threads: 1
    resources:
        mem_mb=memory,
    script:
        "../../scripts/fit_alternative.py"


rule smooth_alternative:
    """Make an alternative's grids."""
    input:
        stamp=lambda wildcards: build.stamp(f"smooth_alternative.{wildcards.alternative}"),
        declustered=ALTERNATIVE / "catalog/declustered.parquet",
        periods=ALTERNATIVE / "recurrence/periods.parquet",
        n_star=ALTERNATIVE / "recurrence/n_star.parquet",
        fits=ALTERNATIVE / "recurrence/fits.parquet",
    output:
        cells=ALTERNATIVE / "grids/cells.parquet",
        skill=ALTERNATIVE / "grids/skill.parquet",
        receipt=RESULTS / "provenance/smooth_alternative.{alternative}.json",
    log:
        LOGS / "smooth_alternative.{alternative}.log",
    benchmark:
        LOGS / "smooth_alternative.{alternative}.benchmark.tsv"
    threads: 1
    resources:
        mem_mb=memory,
    script:
        "../../scripts/smooth_alternative.py"


rule combine_alternatives:
    """Take the rates of all the choices together."""
    input:
        stamp=build.stamp("combine_alternatives"),
        own=RESULTS / "recurrence/fits.parquet",
        own_rates=RESULTS / "recurrence/rates.parquet",
        others=expand(ALTERNATIVE / "recurrence/fits.parquet", alternative=ALTERNATIVES),
        other_rates=expand(ALTERNATIVE / "recurrence/rates.parquet", alternative=ALTERNATIVES),
    output:
        combined_rates=RESULTS / "alternatives/combined_rates.parquet",
        choices=RESULTS / "alternatives/choices.parquet",
        receipt=RESULTS / "provenance/combine_alternatives.json",
    log:
        LOGS / "combine_alternatives.log",
    benchmark:
        LOGS / "combine_alternatives.benchmark.tsv"
    threads: 1
    resources:
        mem_mb=memory,
    script:
        "../../scripts/combine_alternatives.py"
