"""Lesson 0: genotypes, a GWAS, LD and a risk score, for students who have seen none of them."""

from functools import partial
from typing import Any

from ...settings import shared
from ...settings.kinds import Control
from ...settings.values import Settings
from ..common.words import format_count, format_percent, format_r2
from ..idea import start
from .lesson_basics_charts import (
    APART,
    PEOPLE,
    VARIANTS,
    genotype_cards,
    gwas_of,
    ld_card,
    ld_of,
    manhattan_card,
    panel_cards,
    panel_size,
    score_cards,
    variant_card,
)
from .lesson_steps import Answer, Lesson, Recap, Step, earlier, only, option_for

_TRAIT = {"h2": 0.5, "kappa": 0.02}


def _all_but(*used: Control[Any]) -> tuple[Control[Any], ...]:
    return tuple(control for control in shared.SHARED if control not in used)


_NOT_IN_THE_GWAS = _all_but(shared.H2, shared.KAPPA, shared.RHO, shared.SEED)


def _strongest_variant(settings: Settings) -> Answer:
    gwas = gwas_of(settings)
    share = gwas.variant_r2[gwas.strongest]
    sentence = (
        f"Variant {gwas.strongest + 1} explains {format_percent(share)} of the variance, and all together "
        f"{format_percent(settings[shared.H2])}."
    )
    return option_for(share, 0.01, 0.25), sentence


def _causal_among_significant(settings: Settings) -> Answer:
    gwas = gwas_of(settings)
    passed, causal = int(gwas.significant.sum()), int((gwas.significant & gwas.causal).sum())
    if not passed:
        return None, "No variant is significant in this study. Raise h² or lower κ."
    sentence = (
        f"Of {format_count(passed, 'significant variant')}, {causal} {'is' if causal == 1 else 'are'} causal."
    )
    return option_for(causal / passed, 0.5, 0.9), sentence


def _distant_correlation(settings: Settings) -> Answer:
    correlation = ld_of(settings).true[0, APART]
    sentence = f"At ρ = {settings[shared.RHO]:g}, variants {APART} apart correlate at {correlation:.2f}."
    return option_for(correlation, 0.1, 0.6), sentence


def _chance_correlation(settings: Settings) -> Answer:
    size = ld_of(settings).chance_correlation
    sentence = f"In {panel_size(settings):,} people, unrelated variants correlate at about ±{size:.2g}."
    return option_for(size, 0.005, 0.05), sentence


def _in_new_people(settings: Settings) -> Answer:
    gwas = gwas_of(settings)
    sentence = f"R² is {format_r2(gwas.study.r2)} in the study, and {format_r2(gwas.new.r2)} in new people."
    return option_for(gwas.new.r2 / gwas.study.r2, 0.95, 1.05), sentence


LESSON = Lesson(
    "0. Genes and scores",
    (
        Step(
            story=f"A variant is a place where people's DNA differs. Each person has 0, 1 or 2 copies of one "
            f"of its two letters. This simulated study has {PEOPLE} people, {VARIANTS} variants and a trait, "
            "like height. Together the variants explain half of its variance: h² = 0.5.",
            question="How much of the variance does the strongest variant explain alone?",
            options={
                "Under 1%": "That is true of height, which has thousands of causal variants. This trait has "
                "about ten, so that you can see them.",
                "1% to 25%": "About ten variants share h², so even the strongest leaves the three groups "
                "overlapping. Raise κ, the share that is causal, and it explains still less.",
                "Over 25%": "That would be half of h² in one place. Here about ten variants share it, and "
                "for most real traits thousands do.",
            },
            answer=_strongest_variant,
            before=genotype_cards,
            cards=only(variant_card),
            values=_TRAIT,
            invites=(shared.KAPPA,),
            ignores=_NOT_IN_THE_GWAS,
            side_by_side=True,
        ),
        Step(
            story="A GWAS regresses the trait on each variant in turn, and publishes the results: the "
            "summary statistics. Each dot is one regression, and a higher dot is stronger evidence.",
            question="How many of the significant variants are causal?",
            options={
                "Under half": "Neighbours are inherited together, so a causal variant lifts a whole tower. "
                "Set ρ to 0, and the towers go.",
                "Half to 90%": "Each tower needs only one causal variant. The others in it are merely "
                "correlated with that one.",
                "Over 90%": "The associations are real, but most are not causes. A causal variant lifts the "
                "neighbours that are inherited with it.",
            },
            answer=_causal_among_significant,
            before=only(partial(manhattan_card, revealed=False)),
            cards=only(manhattan_card),
            values=_TRAIT,
            invites=(shared.RHO,),
            ignores=_NOT_IN_THE_GWAS,
        ),
        Step(
            story="The correlation between variants is called LD. It comes in blocks, and here are three. "
            "Now the correlation of neighbours, ρ, rises from 0 to 0.9.",
            question="What is the correlation of two variants ten apart in a block?",
            options={
                "Under 0.1": "It fades more slowly: each step keeps 90% of it. Move ρ, and the band widens "
                "or narrows.",
                "0.1 to 0.6": "Each step along the block multiplies it by ρ. Move ρ, and the band widens or "
                "narrows.",
                "Over 0.6": "Each of the ten steps multiplies it by 0.9. Move ρ to see how much it takes to "
                "fill a block.",
            },
            answer=_distant_correlation,
            before=earlier(only(ld_card), rho=0.0),
            fixed_before=(shared.RHO,),
            cards=only(partial(ld_card, marked=True)),
            invites=(shared.RHO,),
            ignores=_all_but(shared.RHO),
        ),
        Step(
            story="The study's genotypes are private, so its LD is too. We estimate it from a reference "
            "panel of other people, here n_w = 50. Between blocks the true correlation is 0.",
            question="How far from 0 are the panel's estimates there, typically?",
            options={
                "Under 0.005": "In a sample, unrelated variants correlate by chance, at about 1/√n_w. Raise "
                "n_w, and the pattern fades.",
                "0.005 to 0.05": "That takes over 400 people, since chance correlations are about 1/√n_w. "
                "Raise n_w to see it.",
                "Over 0.05": "Chance correlations are about 1/√n_w, so a small panel deserves only partial "
                "trust. Raise n_w, and they fade.",
            },
            answer=_chance_correlation,
            before=only(ld_card),
            fixed_before=(shared.N_W, shared.SEED),
            cards=panel_cards,
            values={"n_w": 50},
            invites=(shared.N_W,),
            ignores=_all_but(shared.RHO, shared.N_W, shared.SEED),
            side_by_side=True,
        ),
        Step(
            story="A risk score adds up a person's variants, each weighted by its slope in the GWAS. Its "
            "accuracy, R², is its squared correlation with the trait. Each dot is a person in the study.",
            question=f"What will its R² be in {PEOPLE} new people?",
            options={
                "Lower": "The slopes also fitted the study's own noise, which new people do not share. Only "
                "held-out people show a score's accuracy.",
                "About the same": "The new people are from the same population, but the slopes also fitted "
                "the study's own noise. That part does not carry over.",
                "Higher": "New people can be luckier, but the study has a head start: the slopes were fitted "
                "to its own noise.",
            },
            answer=_in_new_people,
            before=lambda settings, run: score_cards(settings, run)[:1],
            cards=score_cards,
            values=_TRAIT,
            ignores=_NOT_IN_THE_GWAS,
            side_by_side=True,
        ),
        Recap(
            message="A risk score is built from a public GWAS, but only new people show how good it is.",
            points=(
                "A genotype is a count of 0, 1 or 2, and one variant explains little.",
                "A GWAS is one simple regression for each variant.",
                "LD spreads a causal variant's signal, and a small panel estimates LD noisily.",
                "R² in the study's own people flatters a score.",
            ),
            further=start.VIEW,
            cards=only(manhattan_card),
            values=_TRAIT,
            invites=(shared.RHO,),
            ignores=_NOT_IN_THE_GWAS,
        ),
    ),
)
