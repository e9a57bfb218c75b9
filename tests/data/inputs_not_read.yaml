# The inputs of an OpenFAST 5 deck that the built-in engine may leave unread, as patterns, under
# the reason. Any other must be modelled, noticed or refused.
Only outputs: Echo AbortLevel SumPrint SttsTime ChkptTime DT_Out TStart Out\w+ TabDelim WrVTK
  VTK_\w+ DecFact N(Tw|Bl)Gages (Twr|Bld)GagNd ShftGagL NcIMU\w+ BldNd_\w+ N(Bl|Tw)Outs (Bl|Tw)OutNd
  CavitCheck Patm Pvap InCol_Cpmin CompAA AA_InputFile SeaStSum HDSum NWave(Elev|Kin)
  Wave(Elev|Kin)[xyz]i N[MJ]Outputs JOutLst SttcSolve
Only how OpenFAST solves: ModCoupling InterpOrder NumCrctn RhoInf ConvTol MaxConvIter DT_UJac
  UJacSclFact Method DT DTAero BldNodes TwrNodes IndToler MaxIter IntegrationMethod SDdeltaT
  IntMethod [XY]_HalfWidth Z_Depth N[XYZ]
Only in a linearisation: CalcSteady Trim\w+ (Twr|Bld)_Kdmp NLinTimes Lin\w+
Only for two blades: Teet\w+ UndSling Delta3 HubIner_Teeter
Only for a tidal turbine: VolHub HubCenBx VolNac NacCenB
Only a moment about a blade that cannot twist: UseBlCm InCol_Cm
The case or the library takes its place: TMax DLL_(FileName|InFile|ProcName) GenModel VS_\w+ SIG_\w+
  TEC_\w+
Only with another input, whose use is refused: BDBldFile\S+ (Mooring|Ice|Soil|Furl|TFin)File
  (PBr|BlP)Iner\S+ Pit(Neut|Spr|Damp|ManRat)\S+ BlPitchF\S+ M_\w+ sig_v2? OmgCut SpdGenOn THSSBrDp
  YawManRat NacYawF AfC_\w+ [BNTS]StCfiles OLAFInputFileName Nac(Area|Cd|DragAC) FileName_[uvw]
  d[xyz] RefHt_Hawc ScaleMethod SF[xyz] SigmaF[xyz] URef WindProfile PLExp_Hawc Z0 XOffset
  NumPulseGate PulseSpacing NumBeam FocalDistance[XYZ] RotorApexOffsetPos URefLid
  MeasurementInterval LidRadialVel ConsiderHubMotion WvCrntMod Wave(DirSpread|NDir|DirRange)
  WvKinFile Wv(Low|Hi)COff[DS] Crest\w+ Curr\w+ AMMod HstMod Exctn\w+ PtfmYCutOff NExctnHdg Rdtn\w+
  NBody(Mod)? PotFile WAMITULEN PtfmRef(xt|yt|zt|ztRot) PtfmVol0 PtfmCOB[xy]t NAddDOF MnDrift
  NewmanApp (Diff|Sum)QTF Add(F0|CLin|BLin|BQuad) N(PropSets|CoefDpth|CoefMembers)Rec
  N(X|Cable|Rigid|Spring)PropSets NCOSMs
Only with another input, which gets a notice: SectAvg\w+ JDampings
Read when another input asks for it: tau1_const RayleighDamp NCoef(Dpth|Members)Cyl AFNames
  HWindSpeed RefHt PLExp FileName_Uni RefHt_Uni RefLength FileNameRoot TowerFile
