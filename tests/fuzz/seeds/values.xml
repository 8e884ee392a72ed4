<opsa-mef><define-fault-tree name="F">
<define-gate name="t"><xor><event name="a"/><event name="b"/></xor></define-gate>
<define-parameter name="p" unit="hours-1"><lognormal-deviate><float value="-9"/><float value="0.5"/></lognormal-deviate></define-parameter>
<define-basic-event name="a"><periodic-test><parameter name="p"/><float value="0.1"/><int value="720"/><int value="5"/><system-mission-time/></periodic-test></define-basic-event>
<define-basic-event name="b"><switch><case><lt><pi/><bool value="true"/></lt><histogram><int value="0"/><bin><int value="1"/><float value="0.1"/></bin></histogram></case><pow><parameter name="p"/><float value="0.5"/></pow></switch></define-basic-event>
</define-fault-tree></opsa-mef>
