# The inputs of an OpenFAST v5 deck that come from neither the turbine model nor the case, under
# openfast-io's names. `zero`, `disabled` and `unused` list the inputs that are 0, false or no file.
# A name that ends in * stands for its three blades.

Fst:
  AbortLevel: FATAL
  ModCoupling: 1  # loose coupling: on land it matches tight coupling at a fraction of the cost
  InterpOrder: 2
  RhoInf: 1.0
  ConvTol: 1.0e-4
  MaxConvIter: 6
  DT_UJac: 99999.0
  UJacSclFact: 1.0e+6
  NRotors: 1
  CompElast: 1
  CompInflow: 1
  CompAero: 2
  CompServo: 1
  MirrorRotor: [false]
  KinVisc: 1.464e-5
  SpdSound: 335.0
  Patm: 103500.0
  Pvap: 1700.0
  SttsTime: 1.0
  ChkptTime: 99999.0
  OutFileFmt: 4  # uncompressed: 16 bits would round away the verdicts and the pitch noise
  TabDelim: true
  OutFmt: ES15.7E2
  TrimCase: 3
  TrimTol: 0.001
  TrimGain: 0.01
  NLinTimes: 1
  LinTimes: [0.0]
  VTK_type: 1
  VTK_fps: 15.0
  zero: NumCrctn CompSeaSt CompHydro CompSub CompMooring CompIce CompSoil MHK WtrDens WtrDpth
    MSL2SWL TStart Twr_Kdmp Bld_Kdmp LinInputs LinOutputs WrVTK
  disabled: Echo SumPrint Linearize CalcSteady LinOutJac LinOutMod VTK_fields
  unused: BDBldFile(*) SeaStFile HydroFile SubFile MooringFile IceFile SoilFile

ElastoDyn:
  Method: 3
  DT: default
  FlapDOF1: true
  FlapDOF2: true
  EdgeDOF: true
  DrTrDOF: true
  GenDOF: true
  YawDOF: true
  TwFADOF1: true
  TwFADOF2: true
  TwSSDOF1: true
  TwSSDOF2: true
  BldNodes: 17
  GBoxEff: 100.0
  OutFile: 1
  OutFmt: G0
  DecFact: 1
  zero: OoPDefl IPDefl TeetDefl TTDspFA TTDspSS PtfmSurge PtfmSway PtfmHeave PtfmRoll
    PtfmPitch PtfmYaw HubCM UndSling Delta3 AzimB1Up ShftGagL NcIMUxn NcIMUyn NcIMUzn PtfmCMxt
    PtfmCMyt PtfmCMzt PtfmRefxt PtfmRefyt PtfmRefzt TipMass(*) PBrIner(*) BlPIner(*) HubIner_Teeter
    YawBrMass PtfmMass PtfmRIner PtfmPIner PtfmYIner PtfmXYIner PtfmYZIner PtfmXZIner TeetMod
    TeetDmpP TeetDmp TeetCDmp TeetSStP TeetHStP TeetSSSp TeetHSSp YawFrctMod M_CSmax M_FCSmax
    M_MCSmax M_CD M_FCD M_MCD sig_v sig_v2 OmgCut TStart NBlGages BldGagNd
  # PitchDOF stays off, because the library models the actuators.
  disabled: Echo PitchDOF TeetDOF PtfmSgDOF PtfmSwDOF PtfmHvDOF PtfmRDOF PtfmPDOF PtfmYDOF Furling
    SumPrint TabDelim
  unused: FurlFile

ElastoDynBlade: {FlStTunr1: 1.0, FlStTunr2: 1.0, AdjFlSt: 1.0, AdjEdSt: 1.0}

ElastoDynTower: {FAStTunr1: 1.0, FAStTunr2: 1.0, SSStTunr1: 1.0, SSStTunr2: 1.0, AdjTwMa: 1.0,
  AdjFASt: 1.0, AdjSSSt: 1.0}

InflowWind:
  WindType: 3
  NWindVel: 1
  WindVxiList: [0]
  WindVyiList: [0]
  FocalDistanceX: [0]
  FocalDistanceY: [0]
  FocalDistanceZ: [0]
  RotorApexOffsetPos: [0, 0, 0]
  zero: VFlowAng HWindSpeed RefHt PLExp RefHt_Uni RefLength nx ny nz dx dy dz
    RefHt_Hawc ScaleMethod SFx SFy SFz SigmaFx SigmaFy SigmaFz URef WindProfile PLExp_Hawc Z0 XOffset
    SensorType NumPulseGate PulseSpacing NumBeam URefLid MeasurementInterval ConsiderHubMotion
  disabled: Echo VelInterpCubic TowerFile LidRadialVel SumPrint
  unused: FileName_Uni FileNameRoot FileName_u FileName_v FileName_w

AeroDyn:
  DTAero: default
  Wake_Mod: 1
  AirDens: default
  KinVisc: default
  SpdSound: default
  Patm: default
  Pvap: default
  BEM_Mod: 1
  Skew_Mod: 1
  SkewRedistr_Mod: default
  SkewRedistrFactor: default
  TipLoss: true
  HubLoss: true
  TanInd: true
  IndToler: default
  MaxIter: 100
  SectAvgWeighting: 1
  SectAvgNPoints: default
  SectAvgPsiBwd: default
  SectAvgPsiFwd: default
  tau1_const: 4.0
  AoA34: true
  UA_Mod: 3
  FLookup: true
  IntegrationMethod: 3
  UAEndRad: 1.0
  AFTabMod: 1
  InCol_Alfa: 1
  InCol_Cl: 2
  InCol_Cd: 3
  InCol_Cm: 4
  UseBlCm: true
  NacCenB: [0, 0, 0]
  NacArea: [0, 0, 0]
  NacCd: [0, 0, 0]
  NacDragAC: [0, 0, 0]
  BlOutNd: ["1"]
  TwOutNd: ["1"]
  zero: TwrShadow DBEMT_Mod UAStartRad InCol_Cpmin VolHub HubCenBx VolNac NBlOuts NTwOuts
  disabled: Echo CavitCheck NacelleDrag CompAA SkewMomCorr AIDrag TIDrag SectAvg TFinAero SumPrint
  unused: AA_InputFile TFinFile

Airfoil:
  InterpOrd: default
  NonDimArea: 1
  NumCoords: "0"
  NumTabs: 1
  Re: 750000.0
  InclUAdata: true
  eta_e: 1.0
  T_f0: default
  T_V0: default
  T_p: default
  T_VL: default
  b1: default
  b2: default
  b5: default
  A1: default
  A2: default
  A5: default
  St_sh: default
  x_cp_bar: default
  UACutout: default
  filtCutOff: default
  zero: UserProp S1 S2 S3 S4 k0 k1 k2 k3 k1_hat

ServoDyn:
  DT: default
  PCMode: 5
  VSContrl: 5
  GenModel: 1
  GenTiStr: true
  GenTiStp: true
  # The library works the shaft brake and the yaw drive. Both rest while their records are 0.
  HSSBrMode: 5
  YCMode: 5
  # No manoeuvre ever overrides the library.
  TPitManS(*): 1.0e+9
  PitManRat(*): 2.0
  TimGenOf: 1.0e+9
  THSSBrDp: 1.0e+9
  TYawManS: 1.0e+9
  YawManRat: 2.0
  DLL_ProcName: DISCON
  BPCutoff: 9999.9  # no filter: it would add a second lag to the library's actuators
  Ptch_Cntrl: 1
  BStCfiles: []
  NStCfiles: []
  TStCfiles: []
  SStCfiles: []
  GenSpd_TLU: []
  GenTrq_TLU: []
  OutFile: 1
  OutFmt: G0
  zero: TPCOn PitNeut(*) PitSpr(*) PitDamp(*) BlPitchF(*) SpdGenOn TimGenOn VS_RtGnSp VS_RtTq VS_Rgn2K
    VS_SlPc SIG_SlPc SIG_SySp SIG_RtTq SIG_PORt TEC_Freq TEC_NPol TEC_SRes TEC_RRes TEC_VLL TEC_SLR
    TEC_RLR TEC_MR TYCOn NacYawF AfCmode AfC_Mean AfC_Amp
    AfC_Phase NumBStC NumNStC NumTStC NumSStC CCmode NacYaw_North Ptch_SetPnt Ptch_Min Ptch_Max
    PtchRate_Min PtchRate_Max Gain_OM GenSpd_MinOM GenSpd_MaxOM GenSpd_Dem GenTrq_Dem GenPwr_Dem
    DLL_NumTrq TStart
  disabled: Echo DLL_Ramp SumPrint TabDelim

# Only a turbine at sea uses the modules below.

SeaState:
  WtrDens: default
  WtrDpth: default
  MSL2SWL: default
  WaveMod: 5  # the elevation comes from a file, which the built-in engine follows too
  WavePkShp: default
  WaveDirSpread: 1.0
  WaveNDir: 1
  WaveDirRange: 90.0
  WaveSeed1: 1
  WaveSeed2: RANLUX
  WvHiCOffD: 3.5
  WvLowCOffS: 0.1
  WvHiCOffS: 3.5
  CurrSSDir: default
  CurrNSRef: 20.0
  OutSwtch: 2
  OutFmt: G0
  OutSFmt: A11
  NWaveElev: 1
  WaveElevxi: [0.0]
  WaveElevyi: [0.0]
  zero: WaveStMod WvCrntMod WaveHs WaveTp WvLowCOff WaveDir WaveDirMod WvLowCOffD ConstWaveMod
    CrestHmax CrestTime CrestXi CrestYi CurrMod CurrSSV0 CurrNSV0 CurrNSDir CurrDIV CurrDIDir MCFD
    NWaveKin
  disabled: Echo WaveNDAmp WvDiffQTF WvSumQTF SeaStSum

HydroDyn:
  ExctnMod: 1
  ExctnDisp: 1
  ExctnCutOff: 10
  PtfmYCutOff: 0.01
  NExctnHdg: 36
  RdtnTMax: 30.0
  RdtnDT: default
  NBody: 1
  NBodyMod: 1
  PotFile: [unused]
  WAMITULEN: [1.0]
  PtfmRefxt: [0.0]
  PtfmRefyt: [0.0]
  PtfmRefzt: [0.0]
  PtfmRefztRot: [0.0]
  PtfmVol0: [0.0]
  PtfmCOBxt: [0.0]
  PtfmCOByt: [0.0]
  NAddDOF: [0]
  AddF0: &row [0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
  AddCLin: &matrix [*row, *row, *row, *row, *row, *row]
  AddBLin: *matrix
  AddBQuad: *matrix
  HstMod: 1
  NAxCoef: 1
  AxCoefID: [1]
  AxCd: [0.0]
  AxCa: [1.0]
  AxCp: [1.0]
  AxFDMod: [0]
  AxVnCOff: [0.0]
  AxFDLoFSc: [1.0]
  CylSimplCp: 1.0
  CylSimplCpMG: 1.0
  CylSimplCb: 1.0
  CylSimplCbMG: 1.0
  JOutLst: [0]
  OutSwtch: 2
  OutFmt: G0
  OutSFmt: A11
  zero: PotMod PtfmYMod PtfmRefY RdtnMod MnDrift NewmanApp DiffQTF SumQTF WaveDisp AMMod NPropSetsRec
    CylSimplCd CylSimplCdMG CylSimplCa CylSimplCaMG CylSimplAxCd CylSimplAxCdMG CylSimplAxCa
    CylSimplAxCaMG CylSimplAxCp CylSimplAxCpMG RecSimplCdA RecSimplCdAMG RecSimplCdB RecSimplCdBMG
    RecSimplCaA RecSimplCaAMG RecSimplCaB RecSimplCaBMG RecSimplCp RecSimplCpMG RecSimplAxCd
    RecSimplAxCdMG RecSimplAxCa RecSimplAxCaMG RecSimplAxCp RecSimplAxCpMG RecSimplCb RecSimplCbMG
    NCoefDpthCyl NCoefDpthRec NCoefMembersCyl NCoefMembersRec NFillGroups NMGDepths NMOutputs
    NJOutputs
  disabled: Echo HDSum OutAll

SubDyn:
  SDdeltaT: default
  IntMethod: 3
  SttcSolve: true
  FEMMod: 3
  NDiv: 1
  Nmodes: 8
  JDampings: 1.0
  GuyanDampMod: 2
  RayleighDamp: [0.0, 0.0]
  GuyanDampSize: 6
  OutSwtch: 2
  OutDec: 1
  OutFmt: G0
  OutSFmt: A11
  zero: RBSurge RBSway RBHeave RBRoll RBPitch RBYaw NPropSetsRec NXPropSets NCablePropSets
    NRigidPropSets NSpringPropSets NCOSMs NCmass OutCBModes OutFEMModes NMOutputs
  disabled: Echo SumPrint OutCOSM OutAll TabDelim
