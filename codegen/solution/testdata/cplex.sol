<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>
<CPLEXSolution version="1.2">
 <header
   problemName="sample.mps"
   solutionName="incumbent"
   solutionIndex="-1"
   objectiveValue="-14.833333333333334"
   solutionTypeValue="3"
   solutionTypeString="primal"
   solutionStatusValue="101"
   solutionStatusString="integer optimal solution"
   solutionMethodString="mip"
   primalFeasible="1"
   dualFeasible="1"
   MIPNodes="0"
   MIPIterations="0"
   writeLevel="1"/>
 <quality
   epInt="1.0000000000000001e-05"
   epRHS="9.9999999999999995e-07"
   maxIntInfeas="0"
   maxPrimalInfeas="0"
   maxX="3"
   maxSlack="5"/>
 <linearConstraints>
  <constraint name="c(New%20York)" index="0" slack="5"/>
  <constraint name="c(a%2B)" index="1" slack="0"/>
  <constraint name="c(long)" index="2" slack="0"/>
 </linearConstraints>
 <variables>
  <variable name="x(New%20York)" index="0" value="3"/>
  <variable name="x(a%2B)" index="1" value="-0"/>
  <variable name="x(1)" index="2" value="0.33333333333333331"/>
  <variable name="x(long)" index="3" value="1"/>
  <variable name="_e" index="4" value="-2.5"/>
  <variable name="objective.constant" index="5" value="1"/>
 </variables>
</CPLEXSolution>
