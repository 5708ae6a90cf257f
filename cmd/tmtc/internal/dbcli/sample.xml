<?xml version="1.0" encoding="UTF-8"?>
<!-- A made-up power unit, with one housekeeping packet and two commands. -->
<SpaceSystem name="Sample" xmlns="http://www.omg.org/spec/XTCE/20180204">
  <TelemetryMetaData>
    <ParameterTypeSet>
      <IntegerParameterType name="U11" signed="false"><IntegerDataEncoding sizeInBits="11"/></IntegerParameterType>
      <FloatParameterType name="Volts">
        <UnitSet><Unit>V</Unit></UnitSet>
        <IntegerDataEncoding sizeInBits="16">
          <DefaultCalibrator>
            <PolynomialCalibrator><Term coefficient="0.01" exponent="1"/></PolynomialCalibrator>
          </DefaultCalibrator>
        </IntegerDataEncoding>
        <DefaultAlarm>
          <StaticAlarmRanges>
            <WarningRange minInclusive="7" maxInclusive="8.4"/>
            <CriticalRange minInclusive="6.5" maxInclusive="8.6"/>
          </StaticAlarmRanges>
        </DefaultAlarm>
      </FloatParameterType>
      <EnumeratedParameterType name="Switch">
        <IntegerDataEncoding sizeInBits="8"/>
        <EnumerationList><Enumeration value="0" label="OFF"/><Enumeration value="1" label="ON"/></EnumerationList>
      </EnumeratedParameterType>
      <IntegerParameterType name="Celsius">
        <UnitSet><Unit>degC</Unit></UnitSet>
        <IntegerDataEncoding sizeInBits="8" encoding="twosComplement"/>
      </IntegerParameterType>
      <ArrayParameterType name="Cells" arrayTypeRef="Celsius">
        <DimensionList>
          <Dimension>
            <StartingIndex><FixedValue>0</FixedValue></StartingIndex>
            <EndingIndex><FixedValue>1</FixedValue></EndingIndex>
          </Dimension>
        </DimensionList>
      </ArrayParameterType>
    </ParameterTypeSet>
    <ParameterSet>
      <Parameter name="APID" parameterTypeRef="U11"/>
      <Parameter name="BATT_V" parameterTypeRef="Volts" shortDescription="Battery voltage"/>
      <Parameter name="HEATER" parameterTypeRef="Switch" shortDescription="Battery heater"/>
      <Parameter name="CELL_T" parameterTypeRef="Cells" shortDescription="Temperature of each cell"/>
    </ParameterSet>
    <ContainerSet>
      <SequenceContainer name="Packet" abstract="true">
        <EntryList>
          <ParameterRefEntry parameterRef="APID">
            <LocationInContainerInBits referenceLocation="containerStart"><FixedValue>5</FixedValue></LocationInContainerInBits>
          </ParameterRefEntry>
        </EntryList>
      </SequenceContainer>
      <SequenceContainer name="Power" shortDescription="Housekeeping of the power unit">
        <EntryList>
          <ParameterRefEntry parameterRef="BATT_V">
            <LocationInContainerInBits referenceLocation="containerStart"><FixedValue>104</FixedValue></LocationInContainerInBits>
          </ParameterRefEntry>
          <ParameterRefEntry parameterRef="HEATER"/>
          <ParameterRefEntry parameterRef="CELL_T"/>
        </EntryList>
        <BaseContainer containerRef="Packet">
          <RestrictionCriteria><Comparison parameterRef="APID" value="100"/></RestrictionCriteria>
        </BaseContainer>
      </SequenceContainer>
    </ContainerSet>
  </TelemetryMetaData>
  <CommandMetaData>
    <ArgumentTypeSet>
      <EnumeratedArgumentType name="State">
        <IntegerDataEncoding sizeInBits="8"/>
        <EnumerationList><Enumeration value="0" label="OFF"/><Enumeration value="1" label="ON"/></EnumerationList>
      </EnumeratedArgumentType>
      <IntegerArgumentType name="Percent" signed="false">
        <UnitSet><Unit>%</Unit></UnitSet>
        <IntegerDataEncoding sizeInBits="8"/>
        <ValidRangeSet><ValidRange minInclusive="10" maxInclusive="90"/></ValidRangeSet>
      </IntegerArgumentType>
      <ArrayArgumentType name="Levels" arrayTypeRef="Percent">
        <DimensionList>
          <Dimension>
            <StartingIndex><FixedValue>0</FixedValue></StartingIndex>
            <EndingIndex><FixedValue>1</FixedValue></EndingIndex>
          </Dimension>
        </DimensionList>
      </ArrayArgumentType>
    </ArgumentTypeSet>
    <MetaCommandSet>
      <MetaCommand name="SetHeater" shortDescription="Switch the battery heater">
        <ArgumentList>
          <Argument name="state" argumentTypeRef="State"/>
          <Argument name="level" argumentTypeRef="Percent" initialValue="50"/>
        </ArgumentList>
        <CommandContainer name="SetHeaterPacket">
          <EntryList>
            <FixedValueEntry name="Header" binaryValue="1064C0000002" sizeInBits="48"/>
            <FixedValueEntry name="Code" binaryValue="01" sizeInBits="8"/>
            <ArgumentRefEntry argumentRef="state"/>
            <ArgumentRefEntry argumentRef="level"/>
          </EntryList>
        </CommandContainer>
      </MetaCommand>
      <MetaCommand name="SetCharge" shortDescription="Set how far each cell is charged">
        <ArgumentList><Argument name="levels" argumentTypeRef="Levels"/></ArgumentList>
        <CommandContainer name="SetChargePacket">
          <EntryList>
            <FixedValueEntry name="Header" binaryValue="1064C0000002" sizeInBits="48"/>
            <FixedValueEntry name="Code" binaryValue="02" sizeInBits="8"/>
            <ArgumentRefEntry argumentRef="levels"/>
          </EntryList>
        </CommandContainer>
      </MetaCommand>
    </MetaCommandSet>
  </CommandMetaData>
</SpaceSystem>
