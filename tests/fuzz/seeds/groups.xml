<opsa-mef><define-fault-tree name="F">
<define-gate name="t"><and><event name="a"/><event name="b"/></and></define-gate></define-fault-tree>
<define-CCF-group name="G" model="MGL"><members><basic-event name="a"/><basic-event name="b"/><basic-event name="c"/></members>
<distribution><exponential><gamma-deviate><float value="2"/><float value="1e-5"/></gamma-deviate><system-mission-time/></exponential></distribution>
<factors><factor level="2"><beta-deviate><int value="2"/><int value="30"/></beta-deviate></factor><factor><float value="0.3"/></factor></factors>
</define-CCF-group></opsa-mef>
