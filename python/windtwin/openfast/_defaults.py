"""Settings of a written deck that do not depend on the turbine. A number that is not named is zero."""

from __future__ import annotations

from typing import Any


class Settings(dict[str, Any]):
    def __missing__(self, key: str) -> int:
        return 0


def _settings(*groups: tuple[object, str]) -> Settings:
    """Each group is a value and the keys that have it."""
    return Settings({key: value for value, keys in groups for key in keys.split()})


def defaults() -> dict[str, Settings]:
    # fmt: off
    output = (1, "OutFile"), ("ES10.3E2", "OutFmt"), (True, "TabDelim"), (False, "Echo SumPrint")
    return {
        "Fst": _settings(
            *output, (False, "Linearize CalcSteady LinOutJac LinOutMod VTK_fields"), ([False], "MirrorRotor"),
            ("unused", "BDBldFile(1) BDBldFile(2) BDBldFile(3) SeaStFile HydroFile SubFile MooringFile"),
            ("unused", "IceFile SoilFile"), (99999.0, "DT_UJac ChkptTime SttsTime"), ("FATAL", "AbortLevel"),
            (200.0, "TMax"), (0.0125, "DT"), (0.05, "DT_Out"), (1e-4, "ConvTol"), (6, "MaxConvIter"),
            (1, "ModCoupling NRotors CompElast CompInflow CompServo NLinTimes LinInputs"), (1e6, "UJacSclFact"),
            (2, "InterpOrder CompAero OutFileFmt VTK_type"), (3, "TrimCase"), ([0.0], "LinTimes"), (10.0, "VTK_fps"),
            (9.80665, "Gravity"), (1.461e-5, "KinVisc"), (340.3, "SpdSound"), (101325.0, "Patm"), (1700.0, "Pvap"),
        ),
        "ElastoDyn": _settings(
            *output, (True, "FlapDOF1 FlapDOF2 EdgeDOF GenDOF TwFADOF1 TwFADOF2 TwSSDOF1 TwSSDOF2"),
            (False, "PitchDOF TeetDOF DrTrDOF YawDOF PtfmSgDOF PtfmSwDOF PtfmHvDOF PtfmRDOF PtfmPDOF PtfmYDOF"),
            (False, "Furling"), ("unused", "FurlFile"), ("default", "DT"), (3, "Method NumBl"), (1, "DecFact"),
            (30, "BldNodes"), (40, "TwrNodes"), ("turbine_ElastoDyn_blade.dat", "BldFile1 BldFile2 BldFile3"),
        ),
        "ElastoDynBlade": _settings(
            (1.0, "BldFlDmp1 BldFlDmp2 BldEdDmp1 FlStTunr1 FlStTunr2 AdjBlMs AdjFlSt AdjEdSt"),
        ),
        "ElastoDynTower": _settings(
            (1.0, "TwrFADmp1 TwrFADmp2 TwrSSDmp1 TwrSSDmp2 FAStTunr1 FAStTunr2 SSStTunr1 SSStTunr2"),
            (1.0, "AdjTwMa AdjFASt AdjSSSt"),
        ),
        "InflowWind": _settings(
            *output, (False, "VelInterpCubic TowerFile LidRadialVel"), (1, "WindType NWindVel"),
            ("unused", "FileName_Uni FileName_BTS FileNameRoot FileName_u FileName_v FileName_w"),
            ([0.0], "WindVxiList WindVyiList FocalDistanceX FocalDistanceY FocalDistanceZ"), (2, "nx ny nz dx dy dz"),
            (1.0, "RefLength SFx SFy SFz SigmaFx SigmaFy SigmaFz MeasurementInterval"), ([0.0] * 3, "RotorApexOffsetPos"),
        ),
        "AeroDyn": _settings(
            *output, (False, "CavitCheck NacelleDrag CompAA SkewMomCorr SectAvg TFinAero"),
            (True, "TwrAero TipLoss HubLoss TanInd AIDrag TIDrag AoA34 FLookup UseBlCm"),
            ("unused", "AA_InputFile OLAFInputFileName TFinFile"), (["1"], "BlOutNd TwOutNd"),
            ("default", "DTAero AirDens KinVisc SpdSound Patm Pvap SkewRedistr_Mod SkewRedistrFactor IndToler"),
            ("default", "SectAvgNPoints SectAvgPsiBwd SectAvgPsiFwd"), ([0.0] * 3, "NacCenB NacArea NacCd NacDragAC"),
            (1, "Wake_Mod TwrPotent BEM_Mod Skew_Mod SectAvgWeighting AFTabMod InCol_Alfa UAEndRad"), (500, "MaxIter"),
            (2, "DBEMT_Mod tau1_const InCol_Cl"), (3, "UA_Mod IntegrationMethod InCol_Cd"), (4, "InCol_Cm"),
            (0.2, "UAStartRad"), ("scanned_AeroDyn_blade.dat", "ADBlFile1"),
        ),
        "Polar": _settings(
            ("default", "T_f0 T_V0 T_p T_VL b1 b2 b5 A1 A2 A5 St_sh x_cp_bar UACutout filtCutOff InterpOrd"),
            ("unused", "BL_file"), (1, "NonDimArea NumTabs eta_e"), (True, "InclUAdata"),
        ),
        "ServoDyn": _settings(
            *output, (False, "DLL_Ramp"), (True, "GenTiStr GenTiStp"), ("default", "DT DLL_DT"),
            (99999.0, "SpdGenOn TimGenOf THSSBrDp TYCOn TYawManS BPCutoff VS_RtGnSp VS_RtTq VS_SlPc"),
            (99999.0, "TPitManS1 TPitManS2 TPitManS3 TPitManS(1) TPitManS(2) TPitManS(3)"),
            (2.0, "PitManRat(1) PitManRat(2) PitManRat(3) YawManRat"), (5, "PCMode VSContrl"), (1, "GenModel Ptch_Cntrl"),
            ("DISCON", "DLL_ProcName"), (["unused"], "BStCfiles NStCfiles TStCfiles SStCfiles"),
        ),
    }
    # fmt: on


_ROTOR = ["Azimuth", "BldPitch1", "RotSpeed", "LSSGagMya", "LSSGagMza"]
_BLADE = ["OoPDefl1", "IPDefl1", "RootMxb1", "RootMyb1", "RootMxc1", "RootMyc1"]
_TOWER = ["YawBrMxp", "YawBrMyp", "YawBrMzp", "TwrBsMxt", "TwrBsMyt", "TTDspFA", "TTDspSS"]
CHANNELS = {
    "InflowWind": ["Wind1VelX", "Wind1VelY"],
    "ElastoDyn": [*_ROTOR, *_BLADE, *_TOWER],
    "AeroDyn": ["RtAeroFxh", "RtAeroMxh"],
    "ServoDyn": ["GenPwr", "GenTq"],
}
