"""`geoint ground check`: transmitters on the ground against the thresholds of receiving sites."""

from geopandas import GeoDataFrame
from pandas import DataFrame, concat

from geoint.core.arrays import Floats
from geoint.core.errors import InputError
from geoint.earth.surface import corridor
from geoint.earth.surroundings import Surroundings
from geoint.framework.map_flags import Mapped
from geoint.framework.parameters import Table, parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.methods import ground
from geoint.radio.judgement import Condition
from geoint.radio.protection import Protection
from geoint.studies.common.sites import in_band
from geoint.studies.common.spectrum import carriers_of
from geoint.studies.common.surroundings import SurroundingsFlags
from geoint.studies.ground import check_figures, check_findings, check_inputs, common
from geoint.studies.ground.conditions import IN_THE_REGION, path_conditions
from geoint.studies.ground.emission import in_each_band
from geoint.studies.ground.heights import antenna_heights_m
from geoint.studies.ground.sites import SiteFlags, has_own_threshold
from geoint.studies.ground.transmitters import (
    TransmitterFlags,
    antenna_conditions,
    check_frequencies,
    path_frequency_ghz,
    read_antennas,
)


class GroundCheck(TransmitterFlags, SiteFlags, SurroundingsFlags, common.PathFlags, Mapped):
    """The check"""

    transmitters: Table = parameter(
        ..., str(TransmitterFlags.model_fields["transmitters"].description), positional=True
    )
    frequency_ghz: common.Frequency | None = parameter(
        None,
        "the frequency that is protected, GHz (default: the centre of --band-mhz, or else the "
        "transmitters' own)",
    )
    radius_km: float | None = parameter(
        None, "leave out the transmitters farther than this from a site, km (default: none)", gt=0
    )

    @property
    def protected_ghz(self) -> float | None:
        """None if each transmitter's own frequency is the protected one."""
        if self.frequency_ghz is None and self.typed_band:
            return self.typed_band.centre_mhz / 1000
        return self.frequency_ghz

    def protected_sites(
        self, run: Run, transmitters: DataFrame
    ) -> tuple[GeoDataFrame, list[Protection], list[Condition]]:
        """The sites, the protection of each, and the conditions that they make."""
        sites, conditions = self.receiving_sites(run)
        if not run.flags.changed(("sites", "site", "at")):
            sites, nearby = check_inputs.sites_near(sites, transmitters)
            conditions.append(nearby)
        frequencies_ghz = transmitters["frequency_ghz"]
        frequency_ghz = self.protected_ghz or frequencies_ghz.min()
        lowest_ghz = self.typed_band.low_mhz / 1000 if self.typed_band else frequency_ghz
        sites = in_band(sites, lowest_ghz)
        if sites.empty:
            raise InputError(f"No site observes as high as {lowest_ghz:g} GHz: nothing to check.")
        carriers = None
        if self.protected_ghz is None:
            carriers = carriers_of(transmitters).band_of_all()
            if not has_own_threshold(sites).all():
                frequency_ghz = self._strictest_of_one_row(frequencies_ghz.unique())
        return *self.with_protections(run, sites, frequency_ghz, carriers), conditions

    def _strictest_of_one_row(self, frequencies_ghz: Floats) -> float:
        """Of frequencies that take one row of RA.769, the one with the lowest threshold."""
        levels = {float(ghz): self.ra769(ghz) for ghz in sorted(frequencies_ghz)}
        if len({level.source for level in levels.values()}) > 1:
            raise InputError(
                f"The transmitters are from {min(levels):g} to {max(levels):g} GHz, and RA.769's "
                "threshold depends on the band. Say which frequency is protected with "
                "--frequency-ghz, or check each band's transmitters on their own."
            )
        return min(levels, key=lambda ghz: levels[ghz].bandwidth_mhz)  # one density holds in all


@study(
    GroundCheck,
    example="geoint ground check data/inputs/ground_transmitters.csv "
    "--sites data/inputs/example_site.csv --dem data/inputs/jacksboro_fault_dem.tif "
    "--frequency-ghz 1.4135",
    main=("site", "sites", "at", "dem", "frequency_ghz", "threshold_dbw", "time_percent"),
    chunked=True,
)
def ground_check(p: GroundCheck, run: Run) -> Result:
    """Check transmitters on the ground against receiving sites, over terrain (P.452-18).

    A site passes if the transmitters, added in power, stay under its threshold in every reference
    bandwidth of the protected band. The threshold is RA.769's for the frequency, or your own. A
    site is not assessed if its result depends on something unknown, such as missing terrain or a
    neighbour's unwanted emissions. If you name no site, the bundled radio astronomy sites within
    500 km of a transmitter are checked. With --within, only the transmitters inside that region
    are counted.
    """
    model, path_settings = common.read_other_model(run), p.conditions()
    transmitters = p.read_transmitters(run)
    if p.protected_ghz is None:
        check_frequencies(transmitters, transmitters["frequency_ghz"])
    emission = p.emission_of(run, transmitters)
    sites, protections, scope = p.protected_sites(run, transmitters)
    in_bands, of_spectrum = in_each_band(run, emission, protections, transmitters)
    frequency_ghz = transmitters["frequency_ghz"].to_numpy(float)
    if p.protected_ghz is not None:
        frequency_ghz = path_frequency_ghz(transmitters, p.protected_ghz, protections)
    antennas = read_antennas(run, transmitters, frequency_ghz)
    pairs, of_radius = check_inputs.pairs_within(transmitters, sites, p.radius_km)
    if p.within is not None:
        scope.append(IN_THE_REGION)

    tx, rx = transmitters.iloc[pairs.transmitter], sites.iloc[pairs.site]
    ends = {
        "tx_lat": tx["lat"].to_numpy(),
        "tx_lon": tx["lon"].to_numpy(),
        "rx_lat": rx["lat"].to_numpy(),
        "rx_lon": rx["lon"].to_numpy(),
    }
    surroundings = Surroundings() if model else p.surroundings(run, **corridor(**ends))
    tx_m = antenna_heights_m(transmitters, None if model else surroundings, p.tx_antenna_height_m)
    rx_m = antenna_heights_m(sites, None if model else surroundings, p.rx_antenna_height_m)
    paths = ground.PairPaths(
        ends | {"tx_antenna_height_m": tx_m[tx.index], "rx_antenna_height_m": rx_m[rx.index]},
        frequency_ghz[pairs.transmitter],
        rx["gain_dbi"].to_numpy(),
        antennas,
        pairs.transmitter,
        surroundings,
        path_settings,
        model,
    )
    parts = run.chunks("Paths", paths.part, len(paths.parts))
    table = concat(map(DataFrame, parts, paths.parts)).sort_index()
    table = table.assign(
        transmitter_row=pairs.transmitter,
        site_row=pairs.site,
        distance_km=pairs.distance_km,
        frequency_ghz=paths.frequency_ghz,
    )
    band_centres_ghz = [protection.band.centre_mhz / 1000 for protection in protections]
    found = check_findings.tabulate(
        table,
        transmitters.assign(antenna_height_m=tx_m),
        sites.assign(antenna_height_m=rx_m, band_centre_ghz=band_centres_ghz),
        protections,
        in_bands,
    )

    of_paths = path_conditions(
        run,
        tx_height_is_blank=tx["antenna_height_m"].isna().any(),
        rx_height_is_blank=rx["antenna_height_m"].isna().any(),
    )
    of_a_pass = [*of_radius, *scope, *of_spectrum, *antenna_conditions(antennas)]
    verdict = check_findings.verdict(found, of_paths, of_a_pass)
    case = check_figures.case_in_words(transmitters, model.name if model else "P.452")
    if p.worst_month:
        case += " The percentage of time is of the worst month."
    pair_rows = found.pairs.drop(columns=["transmitter_row", "site_row"])
    lines = GeoDataFrame(pair_rows, geometry=check_findings.path_lines(found), crs=4326)
    return Result(
        verdict.sentence,
        {
            **verdict.summary,
            "band_mhz": found.protection.band,
            "time_percent": path_settings.time_percent,
            "sites": check_findings.site_summaries(found),
            "pairs": pair_rows,
            "recommendation": None if model else common.EDITION,
        },
        layers={"pairs": lines, "transmitters": found.transmitters, "sites": found.sites},
        tables={"pairs": pair_rows, "transmitters": found.transmitters, "sites": found.sites},
        brief=check_findings.brief(found),
        figures=check_figures.figures(found, lines, verdict, case, surroundings),
    )
